using Pdes.Networks.RareLosses;

namespace Pdes.Networks.Results;

/// <summary>What a network reports, and what it leads with.</summary>
static class NetworkReport
{
    const int MostCurves = 6;

    /// <param name="search">Null unless splitting has asked for the rare events.</param>
    public static void Summarize(Report report, Network network, LossSearch? search)
    {
        Books books = network.Books;
        var losses = new LossMetrics(report, network, search);
        var ports = new PortMetrics(report, network, losses);
        new AccountMetrics(report, network, books.All, losses).Add();
        report.Add("max_utilization", ports.MostUtilization());
        foreach (Account account in books.Named) new AccountMetrics(report, network, account, losses).Add();
        losses.AddNotes();
        NoteSurprises(report, network);
        Lead(report, network);
        report.Level(report[books.All.Latency]);

        const string Tail = "chance that a packet takes longer";
        report.PlotTimes(books.Named is [] ? Tail : $"{Tail}: all", "latency", books.All.Latencies);
        foreach (Account account in books.Named.Take(MostCurves))
            report.PlotTimes($"{Tail}: traffic {account.Groups[0].Name}", "latency", account.Latencies);
        PlotTimesBySize(report, network);
        ports.Show();
        report.AddTable("flows", StreamRows(report, network));
    }

    /// <summary>What the metrics would not explain.</summary>
    static void NoteSurprises(Report report, Network network)
    {
        Account all = network.Books.All;
        (double sent, double lost) = (report[all.Packets].Total, report[all.Lost].Total);
        if (sent > lost && report[all.Delivered].Total == 0)
            report.Note("No packet arrived before the end. Check the delays, whose plain numbers are seconds.");
        if (sent == 0 && report.Elapsed.Total > 0)
            report.Note("No packet was sent between the warm-up and the end. Check the traffic's 'start' and rate.");
        if (report[all.Unrouted].Total is > 0 and var unrouted)
            report.Note($"{unrouted:N0} of the lost packets had no route left by the failures, and count for no port.");

        bool hasClasses = network.Priorities.Distinct().Skip(1).Any();
        if (hasClasses && lost > 0 && Array.Exists(network.Topology.AllRules, rules => rules.DropsClassesAlike))
            report.Note("A port's priorities share its buffer, so when that is full it drops them all alike.");
    }

    static void Lead(Report report, Network network)
    {
        FlowGroup[] flows = network.Workload.FlowGroups;
        bool mayLose = Array.Exists(network.Topology.AllRules, rules => rules.MayDrop) || !network.Failures.IsEmpty;
        string[] leading = (HasFlows: flows.Length > 0, mayLose) switch
        {
            (true, _) when Array.TrueForAll(flows, group => group.IsUnlimited) =>
                ["goodput", "mean_latency", "loss_probability"],
            (true, _) => ["mean_fct", "fct_p99", "slowdown_p99"],
            (false, true) => ["loss_probability", "latency_p99", "max_utilization"],
            _ => ["mean_latency", "latency_p99", "max_utilization"],
        };
        report.Lead(leading[0]);
        foreach (string metric in leading) report.Highlight(metric);
    }

    static void PlotTimesBySize(Report report, Network network)
    {
        const int FewestForPercentile = 20;
        SizeClass[] classes = Array.FindAll(network.Books.SizeClasses, alike => report[alike.Flows].Total > 0);
        if (classes is []) return;
        Plot("mean", alike => MeanOf(alike.Times, alike));
        Plot("99th percentile", alike =>
            report[alike.Flows].Total < FewestForPercentile
                ? double.NaN
                : report.Quantile(alike.TimeCounts, 0.99)!.Value);
        Plot("in an empty network", alike => MeanOf(alike.EmptyNetworkTimes, alike));

        double MeanOf(Tally tally, SizeClass alike) => report[tally].Total / report[alike.Flows].Total;

        void Plot(string which, Func<SizeClass, double> ticks) => report.PlotOn(
            Axes.LogX | Axes.LogY | Axes.TimeY, $"completion time: {which}", "size of a flow (bytes)",
            classes.Select(alike => (MeanOf(alike.Bytes, alike), network.Time.ToTime(ticks(alike)))));
    }

    static IEnumerable<FlowRow> StreamRows(Report report, Network network)
    {
        Books books = network.Books;
        Func<int, StreamSum, long> sum = books.Streams.In(report);
        double seconds = network.Time.ToTime(report.Elapsed.Total);
        foreach ((StreamGroup group, int index, int from, int to, _) in network.Workload.Streams)
        {
            long delivered = sum(index, StreamSum.Delivered);
            long bytes = sum(index, StreamSum.DeliveredBytes);
            double latency = Wide.Join(sum(index, StreamSum.LatencyLow), sum(index, StreamSum.LatencyHigh));
            Label name = books.GroupLabels[group.Index];
            yield return new(name, books.NodeLabels[from], books.NodeLabels[to], (uint)index, Transport: default)
            {
                DeliveredBytes = bytes,
                Goodput = seconds > 0 ? 8.0 * bytes / seconds : null,
                Packets = sum(index, StreamSum.Packets),
                Lost = sum(index, StreamSum.Lost),
                MeanLatency = delivered > 0 ? new Ticks((long)Math.Round(latency / delivered)) : null,
            };
        }
    }
}
