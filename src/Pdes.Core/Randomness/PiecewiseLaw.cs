namespace Pdes.Randomness;

/// <summary>
/// A law whose distribution function is straight between some points. The first value may have a chance.
/// </summary>
sealed class PiecewiseLaw : ScalarLaw
{
    readonly double[] values, shares;

    /// <param name="shares">For each value, the chance of a draw up to it. The last is 1.</param>
    public PiecewiseLaw(double[] values, double[] shares)
    {
        Range possible = Math.Max(0, Array.LastIndexOf(shares, 0))..(Array.IndexOf(shares, 1) + 1);
        this.values = values[possible];
        this.shares = shares[possible];
    }

    public double Min => values[0];

    public double Max => values[^1];

    public double Mean => Math.Clamp(MeanOver((low, high) => (low + high) / 2), Min, Max);

    public double Cv
    {
        get
        {
            double square = MeanOver((low, high) => (low * low + low * high + high * high) / 3);
            return Mean == 0 ? 0 : Math.Sqrt(Math.Max(0, square / Mean / Mean - 1));
        }
    }

    public ScalarLaw InTicks(TimeScale time) =>
        new PiecewiseLaw(Array.ConvertAll(values, value => (value - Min) / time.Tick), shares);

    [MethodImpl(AggressiveOptimization)]
    public override double Draw(ref RandomStream random) => Along(shares, values, random.NextDouble());

    [MethodImpl(AggressiveOptimization)]
    public override double DrawBeyond(double passed, ref RandomStream random) =>
        Math.Max(passed, Along(shares, values, 1 - Survival(passed) * random.NextDouble()));

    public override double Survival(double length) => 1 - Along(values, shares, length);

    /// <summary>The height at a place of the line through some points, which is level beyond them.</summary>
    static double Along(double[] places, double[] heights, double place)
    {
        if (place < places[0]) return heights[0];
        if (place >= places[^1]) return heights[^1];
        int before = 0;
        for (int after = places.Length - 1; after - before > 1;)
        {
            int middle = (before + after) / 2;
            if (places[middle] <= place) before = middle;
            else after = middle;
        }

        double part = (place - places[before]) / (places[before + 1] - places[before]);
        return heights[before] + part * (heights[before + 1] - heights[before]);
    }

    double MeanOver(Func<double, double, double> ofPiece)
    {
        double sum = shares[0] * ofPiece(values[0], values[0]);
        for (int end = 1; end < values.Length; end++)
            sum += (shares[end] - shares[end - 1]) * ofPiece(values[end - 1], values[end]);
        return sum;
    }
}
