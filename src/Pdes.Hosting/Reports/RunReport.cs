using Pdes.Hosting.Documents;
using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>
/// The page of one run: the answer first, then how far to trust it, the distributions, and where the time went.
/// </summary>
sealed class RunReport(Result result)
{
    const int MostRows = 500, MostBars = 40;

    readonly TimeFormat times = result.Times();
    readonly Metric[] highlights = [.. result.Highlights.Select(name => result.Metrics.First(one => one.Name == name))];

    string Extent =>
        result.Repeats is { } repeats ? $"after {Count(repeats)} runs" : $"at time {times.Text(result.TimeReached)}";

    public IEnumerable<Block> Blocks()
    {
        Block[] cycle = [.. new PeriodReport(result.Periods, times) { Goals = result.Goals }.ForPage()];

        // A main metric that the model does not highlight is a side issue, and its chart goes to the end.
        Chart? convergence = SeriesCharts.ConvergenceOf(result);
        bool isMainAside = highlights.Length > 0 && !result.Highlights.Contains(result.MainMetric);
        int ranks = result.Engine.PerRank.Count;
        Block?[] all =
        [
            .. Lead(),
            result.Network is { } network ? Drawing(network) : null,
            result.Map is { Nodes.Count: > 0 } map ? new LoadMap("The network and the loads of its links", map) : null,
            .. result.Rankings.Select(BarsOf),
            .. cycle,
            cycle.Length > 0 ? new Heading("Over the whole run") : null,
            isMainAside ? null : convergence,
            .. SeriesCharts.OfModel(result),
            BusiestStations(),
            .. Metrics(),
            .. result.Splitting is { } splitting ? Levels(splitting) : [],
            new Heading("The run"),
            new Prose($"Model {result.Model}, seed {result.Scenario.Entries.GetValueOrDefault("seed")}, "
                + $"{Names.Snake(result.Status)} {Extent}. Digest {result.Digest}."),
            new Prose($"{result.Protocol} on {ranks} {(ranks == 1 ? "rank" : "ranks")} ({result.Transport}): "
                + $"{Count(result.Engine.Figures[Figure.Events])} events in {result.Engine.RunSeconds:0.000} s."),
            isMainAside ? convergence : null,
            .. new RankTimes(result, times).ForPage(),
        ];
        return all.OfType<Block>();
    }

    static Block Drawing(NetworkResult network)
    {
        var sketch = new NetworkSketch();
        foreach ((string name, double? load, string detail) in network.Nodes) sketch.AddNode(name, load, detail);
        foreach ((string? from, string? to, string label) in network.Edges) sketch.AddEdge(from, to, label);
        if (sketch.DropMistakes() is { } mistake) throw new InvalidOperationException(mistake);
        if (sketch.Nodes.Count > 0) return new Network("The network and its loads", sketch.Nodes, sketch.Edges);
        string nodes = Count(network.NodeCount);
        return new Prose($"The network of {nodes} nodes is not drawn, as it has too many nodes or edges to be read.");
    }

    static Bars? BarsOf(RankingResult ranking) =>
        Bars.Of(ranking.Title, ranking.Measure, [.. ranking.Items.Select(item => (item.Label, item.Value))]);

    static IEnumerable<Block> Levels(SplittingResult splitting)
    {
        yield return new Heading("Splitting");
        yield return new Prose($"Each main path runs for {Number(splitting.PathTime)} after a warm-up of "
            + $"{Number(splitting.PathWarmup)}, and is copied at each level that it reaches. The gain is "
            + "an estimate of how many times as long plain simulation would take for the same interval.");
        yield return new Grid(["rare event", "levels", "gain"], [.. splitting.Targets.Select(RowOf)]);
        Curve[] curves = [.. splitting.Targets.Where(target => target.Levels.Count > 0).Select(CurveOf)];
        if (curves.Length > 0)
            yield return new Chart("The levels", "importance", "chance of being so high", curves) { LogY = true };

        static string[] RowOf(SplittingResult.Target target) =>
        [
            target.Name.Length > 0 ? $"at {target.Name}" : "the model's",
            Count(target.Levels.Count),
            target.Gain is { } gain ? Roughly(gain) : "none",
        ];

        static Curve CurveOf(SplittingResult.Target target) =>
            new(target.Name, [.. target.Levels.Select(level => new Point(level.Importance, level.Chance))]);
    }

    IEnumerable<Block> Lead()
    {
        if (Summary.Of(result) is { } summary) yield return new Conclusion(summary);
        if (result.Goals.Count > 0) yield return GoalWords.For(result).Table(result.Goals);

        if (highlights.Length > 0) yield return new Answers([.. highlights.Select(one => AnswerOf(one, "95%:"))]);
        else if (result.Find(result.MainMetric) is { } main) yield return AnswerOf(main, "95% interval");
        if (result.Status == Status.Stopped) yield return new Prose($"The run was stopped {Extent}.");
        foreach (Prose input in Shown.Inputs(result)) yield return input;
        bool areTrusted = highlights.Length > 0 && Array.TrueForAll(highlights, metric => metric.IsTrusted == true);
        foreach (string note in result.Notes)
            yield return areTrusted ? new Aside($"Note: {note}") : new Prose($"Note: {note}");
    }

    Answer AnswerOf(Metric metric, string caption)
    {
        var figure = new Rounded(metric.Name, metric.Estimate, metric.IsTime, times);
        string interval = figure.HasInterval ? $"{caption} {figure.Interval}" : "";
        string mark = metric.IsTrusted == false ? "(not trusted)" : "";
        return new(metric.Name, figure.Value, $"{interval} {mark}".Trim());
    }

    IEnumerable<Block> Metrics()
    {
        Metric[] shown = [.. result.Metrics.Take(MostRows)];
        yield return new Heading("Metrics");
        yield return Shown.Table("metric", shown, times);
        if (result.Metrics.Count > MostRows) yield return new Prose("The rest are in metrics.csv.");
        bool hasThroughput = Array.Exists(shown, metric => NameRules.PlaceOf(metric.Name, "throughput") is not null);
        if (hasThroughput && times.Finest is not null) yield return new Aside("A throughput is per second.");
    }

    Bars? BusiestStations()
    {
        IEnumerable<(string Label, double Load)> all =
            from metric in result.Metrics
            let place = NameRules.PlaceOf(metric.Name, "utilization")
            where place is not null && metric.Estimate.Value is not null
            orderby metric.Estimate.Value descending
            select (Shown.Marked(place, metric), metric.Estimate.Value!.Value);
        return Bars.Of("Utilization of the busiest stations", "share of the time", [.. all.Take(MostBars)]);
    }
}
