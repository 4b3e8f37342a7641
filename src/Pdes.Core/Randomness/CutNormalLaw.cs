namespace Pdes.Randomness;

/// <summary>A normal that is drawn again while it is below 0.</summary>
/// <param name="mean">Before the cut and in the scenario's unit, as is <paramref name="sd"/>.</param>
sealed class CutNormalLaw(double mean, double sd, double tick) : ScalarLaw
{
    readonly Ziggurat ziggurat = new();

    [MethodImpl(AggressiveOptimization)]
    public override double Draw(ref RandomStream random) => DrawBeyond(0, ref random);

    [MethodImpl(AggressiveOptimization)]
    public override double DrawBeyond(double passed, ref RandomStream random)
    {
        double z = StandardNormal.DrawBeyond(Standardized(passed), ziggurat, ref random);
        return Math.Max(passed, (mean + sd * z) / tick);
    }

    public override double Survival(double length) =>
        Math.Min(1, StandardNormal.Survival(Standardized(length)) / StandardNormal.Survival(Standardized(0)));

    double Standardized(double length) => (length * tick - mean) / sd;
}
