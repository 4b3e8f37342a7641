namespace Pdes.Networks.Results;

/// <summary>What is reported of the ports: the busiest, the map, the rankings and links.csv.</summary>
sealed class PortMetrics(Report report, Network network, LossMetrics losses)
{
    // The square of the normal quantile behind a 95% interval.
    const double UsualSquare = 3.84;

    readonly PortCells cells = network.Books.Ports;
    readonly Topology topology = network.Topology;
    readonly IReadOnlyList<long> busyTicks = report[network.Books.Ports.BusyTicks];
    readonly IReadOnlyList<long> packets = report[network.Books.Ports.Packets];
    readonly IReadOnlyList<long> lost = report[network.Books.Ports.Lost];
    readonly double elapsed = report.Elapsed.Total;

    IEnumerable<int> Ports => Enumerable.Range(0, topology.Ports.Length);

    public Estimate MostUtilization()
    {
        // The first parts of segments, which are held against the whole, have no sums by port.
        int busiest = Ports.MaxBy(port => busyTicks[port]);
        if (elapsed == 0 || (busyTicks[busiest] == 0 && report[network.Books.All.Packets].Total > 0)) return default;
        if (!cells.HaveIntervals) return new(UtilizationOf(busiest));
        Estimate first = EstimateOf(busiest);
        if (first is not ({ } value, { } low, _)) return first.ClaimingOnlyWhatFits(network.Books.All, report);

        // The greatest of many like ports is too high by chance, so the interval must hold for all of those at once.
        double[] highs = [.. Ports.Where(port => busyTicks[port] > busyTicks[busiest] / 2)
            .Select(port => EstimateOf(port).High ?? 0).Where(high => high >= low)];
        double widening = Math.Sqrt(1 + 1.4 * int.Log2(Math.Max(1, highs.Length)) / UsualSquare);
        Estimate most = first with { Low = value - widening * (value - low), High = highs.DefaultIfEmpty(value).Max() };
        return most.Within(0, 1).ClaimingOnlyWhatFits(network.Books.All, report);
    }

    public void Show()
    {
        NodeList nodes = topology.Nodes;
        IEnumerable<MapNode> placed = nodes.Names.Zip(nodes.Places, (name, place) => new MapNode(name, place));
        report.AddMap(placed, Links(), nodes.IsGeographic);
        report.AddRanking("The busiest ports", "utilization", Ranked(UtilizationOf));
        report.AddRanking("The lossiest ports", "loss probability", Ranked(LossOf));
        report.AddTable("links", Rows());
    }

    IEnumerable<(string, double)> Ranked(Func<int, double?> measure) =>
        Ports.Where(port => measure(port) > 0).Select(port => (topology.NameOfPort(port), measure(port)!.Value));

    double? UtilizationOf(int port) => elapsed > 0 ? busyTicks[port] / elapsed : null;

    double? LossOf(int port) =>
        packets[port] + lost[port] is > 0 and var offered ? (losses.SplitLossesAt(port) ?? lost[port]) / offered : null;

    Estimate EstimateOf(int port)
    {
        Batches work = report[cells.WorkOf(port)];
        return work.Plus(busyTicks[port] - work.Total).Per(report.Elapsed);
    }

    IEnumerable<MapLink> Links() =>
        from port in Ports
        let ends = topology.Ports[port]
        where port < ends.Reverse
        let load = Math.Max(UtilizationOf(port) ?? 0, UtilizationOf(ends.Reverse) ?? 0)
        select new MapLink(ends.Node, ends.Peer, load, Loses: LossOf(port) > 0 || LossOf(ends.Reverse) > 0);

    IEnumerable<LinkRow> Rows()
    {
        Label[] labels = network.Books.NodeLabels;
        IReadOnlyList<long> lowAreas = report[cells.Area.Low];
        IReadOnlyList<long> highAreas = report[cells.Area.High];
        IReadOnlyList<long> mostBytes = report[cells.MostBytes];
        foreach ((int port, (int node, int peer, _, PortRules rules)) in topology.Ports.Index())
        {
            double area = Wide.Join(lowAreas[port], highAreas[port]);
            double? meanQueue = elapsed > 0 ? area * network.TicksPerByteOf(port) / elapsed : null;
            yield return new(
                labels[node], labels[peer], UtilizationOf(port), packets[port], lost[port], meanQueue, mostBytes[port],
                LossOf(port), rules.Rate, network.DelayOf(port));
        }
    }
}
