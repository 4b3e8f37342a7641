namespace Pdes.Hosting.Studies.Fit;

/// <summary>
/// A column's values counted between edges. No edge falls on a value, so rounded values fit as well as exact ones.
/// </summary>
sealed class Tallied
{
    const int EvenBins = 200;

    readonly double[] sorted;

    public Tallied(double[] values)
    {
        sorted = [.. values];
        Array.Sort(sorted);
        Mean = sorted.Average();
        Deviation = Math.Sqrt(sorted.Average(value => (value - Mean) * (value - Mean)));

        // The ends get ever finer bins, as they decide the bounds and the tail.
        IEnumerable<int> nearEnd = Enumerable.Range(0, 64).Select(step => Math.Pow(1.5, step))
            .TakeWhile(count => count < Count / EvenBins).Select(count => (int)count);
        int[] wanted =
        [
            .. Enumerable.Range(1, EvenBins - 1).Select(bin => (int)((long)bin * Count / EvenBins)),
            .. nearEnd, .. nearEnd.Select(count => Count - count),
        ];
        int[] CutsAt(int index) =>
            EndsOfTie(index) is [var first, var last] && last - first > 1 ? [first, last] : [index];
        Below = [.. wanted.SelectMany(CutsAt).Where(count => count > 0 && count < Count).Distinct().Order()];
        Edges = Array.ConvertAll(Below, count => sorted[count - 1] / 2 + sorted[count] / 2);
    }

    public int Count => sorted.Length;

    public double Mean { get; }

    public double Deviation { get; }

    public double Least => sorted[0];

    public double Greatest => sorted[^1];

    public double[] Edges { get; }

    /// <summary>The values below each edge.</summary>
    public int[] Below { get; }

    /// <summary>Of the values, given the share below each point.</summary>
    public double LogLikelihood(Func<double, double> shareBelow)
    {
        const double LeastChance = 1e-15;
        double sum = 0, before = 0;
        for (int bin = 0; bin <= Edges.Length; bin++)
        {
            double share = bin < Edges.Length ? shareBelow(Edges[bin]) : 1;
            int count = (bin < Edges.Length ? Below[bin] : Count) - (bin > 0 ? Below[bin - 1] : 0);
            sum += count * Math.Log(share - before > LeastChance ? share - before : LeastChance);
            before = share;
        }

        return sum;
    }

    int[] EndsOfTie(int index) => [CountOf(value => value < sorted[index]), CountOf(value => value <= sorted[index])];

    int CountOf(Predicate<double> isEarly)
    {
        int early = 0;
        for (int late = Count; early < late;)
        {
            int middle = (early + late) / 2;
            if (isEarly(sorted[middle])) early = middle + 1;
            else late = middle;
        }

        return early;
    }
}
