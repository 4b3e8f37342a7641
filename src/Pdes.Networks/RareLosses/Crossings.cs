using Pdes.Networks.Checks;

namespace Pdes.Networks.RareLosses;

/// <summary>A stream at one port, with the share of its packets that come there.</summary>
readonly record struct Crossing(PacketStream Stream, double Share);

/// <summary>Which streams cross which ports.</summary>
sealed class Crossings
{
    readonly Network network;

    public Crossings(Network network)
    {
        this.network = network;
        var offered = new OfferedLoad(network);
        Paths = offered.Streams.ToDictionary(stream => stream.Index, stream => offered.PathOf(stream));
        Rates = [.. network.Workload.Streams.Select(offered.RateOf)];
        ByPort = network.Workload.Streams
            .SelectMany(stream => Paths[stream.Index]
                .Select(step => (step.Port, Crossing: new Crossing(stream, step.Share))))
            .ToLookup(step => step.Port, step => step.Crossing);
    }

    /// <summary>By stream, its ports, each after all that lead to it.</summary>
    public Dictionary<int, List<(int Port, double Share)>> Paths { get; }

    /// <summary>By stream, in bits a second.</summary>
    public double[] Rates { get; }

    public ILookup<int, Crossing> ByPort { get; }

    /// <summary>
    /// False if the links that feed it are no faster together than it is, and it holds a packet of each.
    /// </summary>
    public bool MayLose(int port)
    {
        Port[] ports = network.Topology.Ports;
        (int node, _, _, PortRules rules) = ports[port];
        if (!rules.MayDrop) return false;
        bool hasBoundedSizes = ByPort[port].All(crossing => crossing.Stream.Group.Size is not { Max: null });
        bool hasOwnSource = ByPort[port].Any(crossing => crossing.Stream.From == node);
        if (hasOwnSource || !hasBoundedSizes || rules.SharesBuffer || !rules.SendsAhead) return true;

        int[] feeders = [.. ByPort[port]
            .SelectMany(crossing => Paths[crossing.Stream.Index], (_, step) => step.Port)
            .Where(earlier => ports[earlier].Peer == node)
            .Distinct()];
        return feeders.Sum(feeder => ports[feeder].Rules.Rate) > rules.Rate
            || rules.MostBytes < (feeders.Length + 1L) * network.Workload.LargestPacket;
    }
}
