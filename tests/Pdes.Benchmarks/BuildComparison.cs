using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Pdes.Benchmarks;

/// <summary>
/// Times each workload under two builds, in pairs of runs that follow one another. A workload gets more pairs until
/// the interval of its median ratio lies on one side of the tolerance.
/// </summary>
static class BuildComparison
{
    const double Tolerance = 1.03;
    const int FewestPairs = 6;

    public static void Print(Row[] rows, Build other, int mostPairs)
    {
        Console.WriteLine("| workload | pairs | time, this build : the other | 95% interval | |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        IEnumerable<Probe> workloads = Results.ProbesOf(rows)
            .Where(probe => probe.Work is not null)
            .DistinctBy(probe => probe.Work);
        foreach (Probe probe in workloads)
            Console.WriteLine(Line(probe, Ratios(probe, other, mostPairs)));
    }

    static List<double> Ratios(Probe probe, Build other, int mostPairs)
    {
        List<double> ratios = [];
        while (ratios.Count < mostPairs && !IsDecided(ratios))
        {
            // The two take turns at going first.
            bool otherGoesFirst = ratios.Count % 2 == 0;
            double before = otherGoesFirst ? probe.Measure(other) : 0;
            double present = probe.Measure(Build.Present);
            double theirs = otherGoesFirst ? before : probe.Measure(other);
            double ratio = probe.Unit == Probe.Rate ? theirs / present : present / theirs;
            if (double.IsNaN(ratio)) return [];
            ratios.Add(ratio);
        }

        return ratios;
    }

    static bool IsDecided(List<double> ratios) =>
        ratios.Count >= FewestPairs && IntervalOfMedian(ratios) is { High: <= Tolerance } or { Low: > Tolerance };

    static (double Low, double High) IntervalOfMedian(List<double> ratios)
    {
        double[] sorted = [.. ratios.Order()];
        int outside = 0;
        while (Binomial.CDF(0.5, sorted.Length, outside + 1) <= 0.025) outside++;
        return (sorted[outside], sorted[^(outside + 1)]);
    }

    static string Line(Probe probe, List<double> ratios)
    {
        if (ratios.Count == 0) return $"| {probe.Work} | | | | FAILED |";
        (double low, double high) = IntervalOfMedian(ratios);
        string verdict = (low, high) switch
        {
            ( > Tolerance, _) => "SLOWER",
            (_, <= Tolerance) => "no slower",
            _ => "undecided",
        };
        return $"| {probe.Work} | {ratios.Count} | {ratios.Median():0.000} | {low:0.000}–{high:0.000} | {verdict} |";
    }
}
