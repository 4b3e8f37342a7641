namespace Pdes.Bursts;

/// <summary>
/// The sizes of a source's arrivals, with a sketch of their law that is good enough to guide splitting.
/// </summary>
sealed class SizeLaw
{
    const int Groups = 16, DrawsPerGroup = 64;

    // Equally likely sizes in services, the largest last.
    readonly double[] services;

    /// <param name="unitsPerService">The size of an arrival that brings one service.</param>
    /// <param name="capacity">Nothing larger is let in.</param>
    public SizeLaw(Amount amount, double unitsPerService, long capacity)
    {
        Amount = amount;
        var random = new RandomStream(seed: 0, number: 0);
        int count = amount.Min == amount.Max ? 1 : Groups * DrawsPerGroup;
        double[] draws = new double[count];
        for (int draw = 0; draw < count; draw++) draws[draw] = Math.Max(1, random.Draw(amount));
        Array.Sort(draws);
        double correction = amount.Distribution.Mean / draws.Average();
        services = [.. draws.Chunk(DrawsPerGroup)
            .Select(group => Math.Min(capacity, correction * group.Average()) / unitsPerService)];
    }

    public Amount Amount { get; }

    /// <summary>The logarithm of E exp(theta services).</summary>
    public double LogMoment(double theta)
    {
        double largest = services[^1];
        double sum = 0;
        foreach (double size in services) sum += PortableMath.Exp(theta * (size - largest));
        return theta * largest + PortableMath.Log(sum / services.Length);
    }
}
