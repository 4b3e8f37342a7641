namespace Pdes.Fitting;

/// <summary>
/// How well the trace tells the slope at which the logarithm of a loss falls with the buffer. The slope is that at
/// which the chain's moves, each weighted by exp(slope × (work − speed × gap)), neither grow nor shrink.
/// </summary>
sealed class TailSlope(BurstFit fit, double load)
{
    const int Blocks = 24, Halvings = 24, Squarings = 24;
    const double MostExponent = 300;

    // The states of the rows are a guess, which the blocks take for known. This was set on traces of known sources.
    const double ErrorOfHiddenStates = 1.3;

    readonly double meanWork = fit.Trace.Works().Average();
    readonly double meanGap = fit.Trace.Gaps.Average();

    /// <summary>The standard error of the slope over the slope. It is 0 where no backlog can build up, or any does.</summary>
    public double RelativeError()
    {
        if (load >= 1 || !(meanWork > 0) || FindSlope() is not { } slope) return 0;
        (double[] left, double[] right) = Eigenvectors(WeightedMoves(slope));

        // What each block of rows adds to the growth is what leaving it out would change.
        double[] byBlock = new double[Blocks];
        double steepness = 0;
        for (int row = 1; row < fit.Path.Length; row++)
        {
            (int from, int to) = (fit.Path[row - 1], fit.Path[row]);
            double excess = Excess(fit.Trace, row), weight = left[from] / fit.Visits[from];
            double reached = weight * Weight(slope, excess) * right[to];
            byBlock[(long)row * Blocks / fit.Path.Length] += reached - weight * right[from];
            steepness += reached * excess;
        }

        double mean = byBlock.Average();
        double error = Math.Sqrt(byBlock.Sum(part => (part - mean) * (part - mean)) * Blocks / (Blocks - 1));
        if (Environment.GetEnvironmentVariable("FITLOG") is not null)
            Console.Error.WriteLine($"slope {slope} rel {error / Math.Abs(steepness * slope)}");
        return ErrorOfHiddenStates * error / Math.Abs(steepness * slope);
    }

    static double Weight(double slope, double excess) =>
        PortableMath.Exp(Math.Clamp(slope * excess, -MostExponent, MostExponent));

    /// <summary>In rows' mean work, what one adds to the backlog.</summary>
    double Excess(TraceSample rows, int row) => rows.WorkOf(row) / meanWork - rows.Gaps[row] / meanGap / load;

    double? FindSlope()
    {
        (double low, double high) = (1e-7, 20);
        if (!Grows(high)) return null;
        for (int step = 0; step < Halvings; step++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = Grows(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    bool Grows(double slope)
    {
        double[][] moves = WeightedMoves(slope);
        return Matrices.Power(moves, Squarings).LogScale > 0;
    }

    double[][] WeightedMoves(double slope)
    {
        double[] weights =
            [.. fit.Moves.Select((_, state) => fit.EachRowOf(state).Average(row => Weight(slope, Excess(fit.Rows, row))))];
        return Array.ConvertAll(fit.Moves, from => from.Zip(weights, (chance, weight) => chance * weight).ToArray());
    }

    /// <summary>Half of each move stays put, so that a chain that goes round in a ring settles too.</summary>
    static (double[] Left, double[] Right) Eigenvectors(double[][] moves)
    {
        for (int state = 0; state < moves.Length; state++) moves[state][state]++;
        double[][] power = Matrices.Power(moves, Squarings).Scaled;
        return ([.. power.Select((_, column) => power.Sum(row => row[column]))], Array.ConvertAll(power, row => row.Sum()));
    }
}
