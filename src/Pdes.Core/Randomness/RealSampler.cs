namespace Pdes.Randomness;

/// <summary>Draws real amounts, as whole multiples of a unit that gives the mean nine digits or ten.</summary>
sealed class RealSampler
{
    const double LeastMeanInUnits = 1e9;

    readonly Sampler sampler;
    readonly double unitsInOne = 1;

    public RealSampler(Distribution distribution)
    {
        double mean = distribution.Mean;
        while (mean > 0 && mean * unitsInOne < LeastMeanInUnits && unitsInOne < 1e300) unitsInOne *= 10;
        while (mean * unitsInOne > 10 * LeastMeanInUnits) unitsInOne /= 10;
        sampler = new(distribution, new(1 / unitsInOne));
    }

    public double Draw(ulong counter) => sampler.Draw(counter) / unitsInOne;
}
