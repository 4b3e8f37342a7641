namespace Pdes.Fitting;

/// <summary>How well a trace tells the slope at which the logarithm of a loss falls with the buffer.</summary>
/// <param name="Error">The standard error of the fit's slope, over the slope.</param>
/// <param name="Excess">The share by which that slope may be too steep, as the trace lacks the busiest states.</param>
/// <param name="RestsOnRareStates">Whether a loss comes by way of states that have few of the trace's rows.</param>
readonly record struct SlopeDoubt(double Error, double Excess, bool RestsOnRareStates);

/// <summary>
/// The slope is that at which the chain's moves, each weighted by exp(slope × (work − speed × gap)), neither grow nor
/// shrink. Work and gaps count in their means here, so the speed is 1 over the load.
/// </summary>
sealed class TailSlope(BurstFit fit)
{
    const int Blocks = 24, Halvings = 26, Squarings = 32;
    const double MostExponent = 300;

    // The states of the rows are a guess, which the blocks take for known. This was set on traces of known sources.
    const double ErrorOfHiddenStates = 1.1;

    // If the way to a loss leads through states with so many of the rows, the trace has shown its peak.
    const double CommonShare = 0.25;

    // That of the fit's own rows, which may differ in its last digits from the trace's.
    readonly double meanWork = Enumerable.Range(0, fit.Rows.Count).Sum(row => fit.ShareOf(row) * fit.Rows.WorkOf(row));
    readonly double meanGap = fit.Trace.Gaps.Average();

    /// <summary>None where no backlog can build up, or where any does.</summary>
    public SlopeDoubt DoubtAt(double load)
    {
        const double Least = 1e-7, Most = 20;
        double speed = 1 / load;
        if (load >= 1 || !(meanWork > 0) || !Grows(Most, Most * speed)) return default;
        double slope = PortableMath.Exp(Root(
            PortableMath.Log(Least), PortableMath.Log(Most), log =>
                Grows(PortableMath.Exp(log), PortableMath.Exp(log) * speed)));
        (double[] left, double[] right) = Eigenvectors(WeightedMoves(slope, slope * speed));
        bool restsOnRareStates = !HasShownPeak(left, right);
        double excess = restsOnRareStates ? Math.Max(0, 1 - SlopeOfMoments(slope, speed) / slope) : 0;
        return new(ErrorOf(slope, speed, left, right), excess, restsOnRareStates);
    }

    static double Root(double low, double high, Predicate<double> isPast)
    {
        for (int step = 0; step < Halvings; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = isPast(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    /// <summary>Half of each move stays put, so that a chain that goes round in a ring settles too.</summary>
    static (double[] Left, double[] Right) Eigenvectors(double[][] moves)
    {
        for (int state = 0; state < moves.Length; state++) moves[state][state]++;
        double[][] power = Matrices.Power(moves, Squarings).Scaled;
        return (
            [.. power.Select((_, column) => power.Sum(row => row[column]))], Array.ConvertAll(power, row => row.Sum()));
    }

    /// <summary>What each block of rows adds to the growth is what leaving it out would change.</summary>
    double ErrorOf(double slope, double speed, double[] left, double[] right)
    {
        double[] byBlock = new double[Blocks];
        double steepness = 0;
        for (int row = 1; row < fit.Path.Length; row++)
        {
            (int from, int to) = (fit.Path[row - 1], fit.Path[row]);
            double exponent = Exponent(fit.Trace, row, slope, slope * speed), weight = left[from] / fit.Visits[from];
            double reached = weight * PortableMath.Exp(exponent) * right[to];
            byBlock[(long)row * Blocks / fit.Path.Length] += reached - weight * right[from];
            steepness += reached * exponent;
        }

        double mean = byBlock.Average();
        double error = Math.Sqrt(byBlock.Sum(part => (part - mean) * (part - mean)) * Blocks / (Blocks - 1));
        return ErrorOfHiddenStates * error / Math.Abs(steepness);
    }

    /// <summary>On the way to a loss, the chance of a state is the product of its two eigenvectors.</summary>
    bool HasShownPeak(double[] left, double[] right)
    {
        double half = left.Zip(right, (one, other) => one * other).Sum() / 2, rows = 0;
        double Stress(int state) => left[state] * right[state] / fit.Visits[state];
        foreach (int state in Enumerable.Range(0, fit.States).OrderByDescending(Stress))
        {
            rows += fit.Visits[state];
            half -= left[state] * right[state];
            if (half <= 0) break;
        }

        return rows >= CommonShare * fit.Path.Length;
    }

    /// <summary>
    /// The slope of a source with the fit's variance and skew over long times, and no peak. The common states tell
    /// those, where the fit's own slope rests on the rarest.
    /// </summary>
    double SlopeOfMoments(double slope, double speed)
    {
        double step = slope / 8;
        double up = Root(step, step * speed, rate => !Grows(step, rate));
        double down = Root(-step, 0, rate => !Grows(-step, rate));
        double second = (up + down) / (2 * step * step);
        double third = Math.Max(0, (up - down - 2 * step) / (2 * step * step * step));
        return 2 * (speed - 1) / (second + Math.Sqrt(second * second + 4 * third * (speed - 1)));
    }

    double Exponent(TraceSample rows, int row, double perWork, double perGap) =>
        Math.Clamp(
            perWork * rows.WorkOf(row) / meanWork - perGap * rows.Gaps[row] / meanGap, -MostExponent, MostExponent);

    bool Grows(double perWork, double perGap) => Matrices.Power(WeightedMoves(perWork, perGap), Squarings).LogScale > 0;

    double[][] WeightedMoves(double perWork, double perGap)
    {
        double[] weights = [.. fit.Moves.Select((_, state) =>
            fit.EachRowOf(state).Average(row => PortableMath.Exp(Exponent(fit.Rows, row, perWork, perGap))))];
        return Array.ConvertAll(fit.Moves, from => from.Zip(weights, (chance, weight) => chance * weight).ToArray());
    }
}
