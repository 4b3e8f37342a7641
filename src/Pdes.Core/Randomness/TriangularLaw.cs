namespace Pdes.Randomness;

/// <param name="peak">Where the mode lies, as a share of the width.</param>
sealed class TriangularLaw(double width, double peak) : ScalarLaw
{
    [MethodImpl(AggressiveOptimization)]
    public override double Draw(ref RandomStream random) => LengthAt(random.NextDouble());

    [MethodImpl(AggressiveOptimization)]
    public override double DrawBeyond(double passed, ref RandomStream random) =>
        LengthAt(Survival(passed) * random.NextDouble());

    public override double Survival(double length)
    {
        double x = length / width;
        if (x >= 1) return 0;
        return x < peak ? 1 - x * x / peak : (1 - x) * (1 - x) / (1 - peak);
    }

    [MethodImpl(AggressiveInlining)]
    double LengthAt(double survival) =>
        width * (survival < 1 - peak ? 1 - Math.Sqrt(survival * (1 - peak)) : Math.Sqrt((1 - survival) * peak));
}
