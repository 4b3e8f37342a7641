using System.Text.Json;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Output;
using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>
/// The page of one run: the answer first, then how far to trust it, the distributions, and where the time went.
/// </summary>
static class RunReport
{
    const int MostRows = 500, MostBars = 40;
    const string Utilization = ".utilization";

    public static IEnumerable<Block> Blocks(JsonElement result)
    {
        JsonElement metrics = result.Get("metrics");
        JsonElement engine = result.Get("engine");
        string main = result.Text("main_metric");
        TimeFormat times = result.Times();
        string[] highlights = result.Highlights();
        if (highlights.Length > 0) yield return AnswersOf(highlights, metrics, times);
        else if (metrics.TryGetProperty(main, out JsonElement answer)) yield return AnswerOf(main, answer, times);
        string extent = result.Figure("repeats") is { } repeats
            ? $"after {Count(repeats)} runs"
            : $"at time {times.Text(result.Figure("time_reached"))}";
        yield return new Prose($"Model {result.Text("model")}, seed {result.Get("scenario").Text("seed")}, "
            + $"{result.Text("status")} {extent}. Digest {result.Text("digest")}.");
        foreach (Prose input in Saved.Inputs([result])) yield return input;
        bool areTrusted = highlights.Length > 0 && highlights.All(name => metrics.Get(name).IsTrusted() == true);
        foreach (JsonElement note in result.List("notes"))
            yield return areTrusted ? new Aside($"Note: {note}") : new Prose($"Note: {note}");
        if (result.TryGetProperty("network", out JsonElement network)) yield return NetworkReport.Of(network);

        IEnumerable<PeriodRow> periods = result.OptionalList("periods").Select(PeriodRow.Of);
        Block[] cycle = [.. new PeriodReport(periods, times).ForPage()];
        foreach (Block block in cycle) yield return block;
        if (cycle.Length > 0) yield return new Heading("Over the whole run");

        // A main metric that the model does not highlight is a side issue, and its chart goes to the end.
        Chart? convergence = SeriesCharts.Convergence(result, main);
        bool isMainAside = highlights.Length > 0 && !highlights.Contains(main);
        if (convergence is not null && !isMainAside) yield return convergence;
        foreach (Chart chart in SeriesCharts.OfModel(result)) yield return chart;

        JsonProperty[] stations = BusiestStations(metrics);
        if (stations.Length > 0) yield return UtilizationOf(stations);

        yield return new Heading("Metrics");
        string[][] rows = [.. metrics.EnumerateObject().Take(MostRows).Select(one => MetricRow(one, times))];
        yield return new Grid(["metric", "value", "95% interval"], rows);
        if (metrics.GetPropertyCount() > MostRows) yield return new Prose("The rest are in metrics.csv.");
        bool hasThroughput = Array.Exists(rows, row => row[0].EndsWith(".throughput", StringComparison.Ordinal));
        if (hasThroughput && times.Finest is not null) yield return new Aside("A throughput is per second.");

        if (result.TryGetProperty("splitting", out JsonElement splitting))
            foreach (Block block in SplittingReport.Blocks(splitting)) yield return block;

        yield return new Heading("The run");
        yield return new Prose($"{result.Text("protocol")} on {result.Text("ranks")} ranks "
            + $"({result.Text("transport")}): "
            + $"{Count(engine.Figure("events") ?? 0)} events in {engine.Figure("run_seconds"):0.000} s.");
        if (convergence is not null && isMainAside) yield return convergence;
        yield return TimeOfRanks(engine.List("per_rank").Take(MostBars).ToArray());
    }

    public static IEnumerable<Block> OfComparison(JsonElement comparison)
    {
        JsonElement[] results = comparison.List("results");
        double[] seconds = Array.ConvertAll(results, result => result.Get("engine").Figure("run_seconds")!.Value);
        string verdict = comparison.Get("agree").GetBoolean() ? "agree" : "DIFFER";
        string setting = $"on model {results[0].Text("model")}, with {results[0].Text("ranks")} ranks";
        yield return new Answer("The exact protocols", verdict, setting);
        foreach (Prose input in Saved.Inputs(results)) yield return input;

        string[] protocols = Array.ConvertAll(results, result => result.Text("protocol"));
        (string Protocol, double SpeedUp)[] timed =
        [
            .. from run in results.Index()
               where run.Item.Text("status") == "completed"
               let speedUp = Comparison.SpeedUp(seconds[0], seconds[run.Index])
               where speedUp is not null
               select (protocols[run.Index], speedUp.Value),
        ];
        if (seconds.Min() < Comparison.LeastTimedSeconds) yield return new Prose(Comparison.TooShort);
        if (timed.Length > 0)
        {
            double[] speedUps = Array.ConvertAll(timed, run => run.SpeedUp);
            string[] labels = Array.ConvertAll(timed, run => run.Protocol);
            yield return new Bars("Speed-up over sequential", "speed-up", labels, [new("", speedUps)]);
        }

        string[] counts = ["null_messages", "windows", "gvt_rounds", "rollbacks", "stragglers"];
        string[] Row(JsonElement result, int index) =>
        [
            protocols[index],
            result.Text("digest"),
            $"{seconds[index]:0.000}",
            .. counts.Select(name => result.Get("engine").Figure(name) is { } count ? Count(count) : ""),
        ];
        yield return new Grid(["protocol", "digest", "seconds", .. counts], [.. results.Select(Row)]);
    }

    static Answers AnswersOf(string[] names, JsonElement metrics, TimeFormat times) =>
        new(Array.ConvertAll(names, name => AnswerOf(name, metrics.Get(name), times, caption: "95%:")));

    static Answer AnswerOf(string name, JsonElement metric, TimeFormat times, string caption = "95% interval")
    {
        string interval = metric.IntervalText(times);
        string detail = metric.Figure("low") is null ? interval : $"{caption} {interval}";
        return new(name, metric.ValueText(times), detail);
    }

    static string[] MetricRow(JsonProperty metric, TimeFormat times) =>
        [metric.Name, metric.Value.ValueText(times), metric.Value.IntervalText(times)];

    static JsonProperty[] BusiestStations(JsonElement metrics) => metrics.EnumerateObject()
        .Where(metric => metric.Name.EndsWith(Utilization, StringComparison.Ordinal))
        .Where(metric => metric.Value.Figure("value") is not null)
        .OrderByDescending(metric => metric.Value.Figure("value"))
        .Take(MostBars)
        .ToArray();

    static Bars UtilizationOf(JsonProperty[] stations)
    {
        string[] labels = Array.ConvertAll(stations, one => Saved.Marked(one.Name[..^Utilization.Length], one.Value));
        double[] values = Array.ConvertAll(stations, one => one.Value.Figure("value")!.Value);
        return new("Utilization of the busiest stations", "share of the time", labels, [new("", values)]);
    }

    static Bars TimeOfRanks(JsonElement[] ranks)
    {
        double[] total = Array.ConvertAll(ranks, rank => rank.Figure("run_seconds")!.Value);
        double[] waiting = Array.ConvertAll(ranks, rank => rank.Figure("wait_seconds")!.Value);
        double[] busy = [.. total.Zip(waiting, (all, waited) => Math.Max(0, all - waited))];
        double[] useful = [.. ranks.Zip(busy, (rank, seconds) => seconds * (rank.Figure("efficiency") ?? 1))];
        double[] undone = [.. busy.Zip(useful, (all, kept) => all - kept)];
        string[] labels = [.. ranks.Select((_, index) => $"rank {index}")];
        Stack[] stacks = [new("working", useful), new("on work that was undone", undone), new("waiting", waiting)];
        return new("Where each rank's time went", "seconds", labels, stacks);
    }
}
