namespace Pdes.Fitting;

/// <summary>Sorts values into a few grades by their quantiles, so that no law need be assumed for them.</summary>
static class Grades
{
    const int MostSampled = 50_000;

    // Values this close differ only by rounding, or by nothing that matters.
    const double Closeness = 1.001;

    /// <summary>Each value's grade from 0, and how many grades there are, which ties make fewer.</summary>
    /// <param name="shares">Those of the values that lie below each edge.</param>
    public static (byte[] Grades, int Count) Of(double[] values, ReadOnlySpan<double> shares)
    {
        var random = new RandomStream(seed: 0, number: 0);
        double[] sample = values.Length <= MostSampled
            ? [.. values]
            : [.. Enumerable.Range(0, MostSampled).Select(_ => values[random.Next(values.Length)])];
        Array.Sort(sample);
        var edges = new List<double>();
        foreach (double share in shares)
        {
            double edge = sample[(int)(share * (sample.Length - 1))] * Closeness;

            // Where many have the greatest value, the edge goes below them.
            if (edge >= sample[^1]) edge = sample[^1] / Closeness;
            if (edge >= sample[0] && (edges is [] || edge > edges[^1] * Closeness)) edges.Add(edge);
        }

        double[] all = [.. edges];
        byte[] grades = new byte[values.Length];
        for (int index = 0; index < values.Length; index++)
            foreach (double edge in all) grades[index] += (byte)(values[index] > edge ? 1 : 0);
        return (grades, all.Length + 1);
    }
}
