namespace Pdes.Fitting;

/// <summary>
/// Tells whether the values of a column depend on their neighbours, which independent draws would lose.
/// </summary>
static class Dependence
{
    const int FewestValues = 100, FewestBlocks = 8, Stretches = 50, StretchLength = 2048;

    // It must be beyond chance, in standard errors, and large enough to matter.
    const double LeastErrors = 4.5, LeastShare = 0.015, LeastFactor = 1.1;

    /// <summary>
    /// The means of some neighbours vary so many times as much as chance would have them; null if that is never clear.
    /// </summary>
    public static (int Neighbours, double Factor)? Find(double[] values)
    {
        if (values.Length < FewestValues || IsSorted(values)) return null;
        double[] ranks = Ranks(values.Length <= Stretches * StretchLength ? values : Spread(values));
        double squares = ranks.Sum(rank => rank * rank);
        (int, double)? found = null;
        int longest = squares > 0 ? Math.Min(StretchLength, ranks.Length / FewestBlocks) : 0;
        for (int length = 2; length <= longest; length *= 2)
        {
            double[] sums = [.. ranks.Chunk(length).Take(ranks.Length / length).Select(block => block.Sum())];
            double factor = sums.Average(sum => sum * sum) / length / (squares / ranks.Length);

            // The cube root of a chi-square is nearly normal (Wilson and Hilferty).
            double variance = 2.0 / 9 / sums.Length * (length - 1) / length;
            double errors =
                (PortableMath.Exp(PortableMath.Log(Math.Max(factor, 1e-9)) / 3) - 1 + variance) / Math.Sqrt(variance);
            bool matters = factor > 1
                ? factor >= LeastFactor && (factor - 1) / (length - 1) >= LeastShare
                : factor < 0.7;

            // A shuffled list of all quantiles varies less than chance only over much of its length.
            bool isClear = errors > LeastErrors || (errors < -LeastErrors && length <= 8);
            if (matters && isClear) found = (length, factor);
        }

        return found;
    }

    /// <summary>Then its order is not that of time.</summary>
    static bool IsSorted(double[] values)
    {
        IEnumerable<int> steps = values.Zip(values.Skip(1), (one, next) => next.CompareTo(one));
        return !steps.Contains(1) || !steps.Contains(-1);
    }

    static double[] Spread(double[] values) =>
    [
        .. Enumerable.Range(0, Stretches).SelectMany(stretch =>
            new ArraySegment<double>(
                values, (int)((long)stretch * (values.Length - StretchLength) / (Stretches - 1)), StretchLength)),
    ];

    /// <summary>Coarse ones, less their mean. They keep a heavy tail from deciding.</summary>
    static double[] Ranks(double[] values)
    {
        byte[] grades = Grades.Of(values, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97]).Grades;
        double mean = grades.Average(grade => grade);
        return Array.ConvertAll(grades, grade => grade - mean);
    }
}
