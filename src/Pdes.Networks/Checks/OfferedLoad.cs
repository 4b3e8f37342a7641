namespace Pdes.Networks.Checks;

/// <summary>The bits a second that the traffic offers each port in the long run, if none is lost on the way.</summary>
sealed class OfferedLoad(Network network)
{
    const int MostSizesRead = 100_000;

    readonly Spreader spreader = new(network.Router.Backbone, network.Ecmp);
    readonly Backbone backbone = network.Router.Backbone;
    readonly Dictionary<Recording, double> meanSizes = [];

    /// <summary>The steps of searching that one epoch takes.</summary>
    public double Cost => (double)backbone.Arcs.Length * network.Workload.Streams.Select(stream => stream.To)
        .Concat(network.Workload.FlowGroups.SelectMany(group => group.Receivers))
        .DistinctBy(backbone.AnchorOf).Count();

    /// <summary>The streams in an order in which their paths are quick to find.</summary>
    public IEnumerable<PacketStream> Streams =>
        network.Workload.Streams.OrderBy(stream => backbone.AnchorOf(stream.To));

    public double RateOf(PacketStream stream)
    {
        StreamGroup group = stream.Group;
        double bytes = group.Size?.Distribution.Mean ?? MeanSizeOf(group.Trace!);
        double gap = group.Trace is { Fit: null } trace
            ? network.Time.ToTime(Math.Max(1, trace.TicksOf(trace.Count - 1))) / trace.Count
            : stream.Gap!.Distribution.Mean;
        double shareOn = group.Bursts is var (on, off) ? on.MeanTicks / (on.MeanTicks + off.MeanTicks) : 1;
        return Math.Min(8 * bytes * shareOn / gap, group.Police?.Rate ?? double.MaxValue);
    }

    public List<(int Port, double Share)> PathOf(PacketStream stream, int epoch = 0) =>
        spreader.PathOf(stream.From, stream.To, (uint)stream.Index, epoch);

    /// <summary>By port.</summary>
    public double[] In(int epoch)
    {
        double[] loads = new double[network.Topology.Ports.Length];
        foreach (PacketStream stream in Streams)
        {
            double rate = RateOf(stream);
            foreach ((int port, double share) in PathOf(stream, epoch)) loads[port] += share * rate;
        }

        IEnumerable<RandomFlows> random = network.Workload.Flows.OfType<RandomFlows>();
        foreach (IGrouping<FlowGroup, RandomFlows> senders in random.GroupBy(source => source.Group))
            AddRandomFlows([.. senders], senders.Key.Receivers, epoch, loads);
        return loads;
    }

    double MeanSizeOf(Recording trace)
    {
        if (meanSizes.TryGetValue(trace, out double known)) return known;
        if (trace.Fit is { } fit) return meanSizes[trace] = fit.Mean(row => fit.SizeOf(row));
        int rows = (int)Math.Min(trace.Count, MostSizesRead);
        return meanSizes[trace] = Enumerable.Range(0, rows).Average(row => trace.SizeOf(row));
    }

    /// <summary>Each sender shares its rate evenly among the receivers other than itself.</summary>
    void AddRandomFlows(RandomFlows[] senders, int[] receivers, int epoch, double[] loads)
    {
        Topology topology = network.Topology;
        HashSet<int> isReceiver = [.. receivers];
        var toEach = new Dictionary<int, double>();
        foreach (RandomFlows sender in senders)
        {
            double others = receivers.Length - (isReceiver.Contains(sender.From) ? 1 : 0);
            toEach[sender.From] = toEach.GetValueOrDefault(sender.From) + sender.Rate / others;
            if (backbone.HubOf[sender.From] < 0) loads[topology.FirstPortOf(sender.From)] += sender.Rate;
        }

        double fromAll = toEach.Values.Sum();
        foreach (int leaf in receivers.Where(node => backbone.HubOf[node] < 0))
            loads[topology.Ports[topology.FirstPortOf(leaf)].Reverse] += fromAll - toEach.GetValueOrDefault(leaf);

        (int Node, double Rate)[] byAnchor = [.. toEach
            .GroupBy(sender => backbone.AnchorOf(sender.Key), sender => sender.Value)
            .Select(behind => (behind.Key, behind.Sum()))];
        foreach ((int anchor, int count) in receivers.CountBy(backbone.AnchorOf))
            spreader.Spread(byAnchor, anchor, epoch, sample: null, (port, rate) => loads[port] += count * rate);
    }
}
