namespace Pdes.Networks.Topologies;

/// <summary>The ticks during which a link is down.</summary>
readonly record struct Outage(long From, long Until);

/// <summary>The failures of links, and the epochs between the changes of route that they bring.</summary>
sealed class Failures
{
    const int MostNamed = 20;

    readonly List<(int Port, double At, double? Until)> written = [];
    readonly double rerouteAfter;
    ILookup<int, Outage> byPort = Array.Empty<Outage>().ToLookup(_ => 0);
    long rerouteTicks;

    public Failures(ScenarioKeys keys, Topology topology)
    {
        rerouteAfter = keys.Time("reroute_after", fallback: 0);
        foreach (ScenarioKeys failure in keys.Has("failures") ? keys.Tables("failures") : []) Read(failure, topology);
    }

    public bool IsEmpty => written.Count == 0;

    /// <summary>The first tick of each epoch. The first is 0.</summary>
    public long[] EpochStarts { get; private set; } = [0];

    public void Bind(TimeScale time)
    {
        rerouteTicks = time.ToTicks(rerouteAfter);
        byPort = written.OrderBy(failure => failure.At).ToLookup(
            failure => failure.Port,
            failure => new Outage(
                time.ToTicks(failure.At), failure.Until is { } end ? time.ToTicks(end) : TimeScale.MaxTicks));
        IEnumerable<long> changes = byPort.SelectMany(outages => outages)
            .SelectMany(outage => (long[])[outage.From + rerouteTicks, outage.Until + rerouteTicks]);
        EpochStarts = [.. changes.Where(change => change < TimeScale.MaxTicks).Append(0).Distinct().Order()];
    }

    public bool Befall(int port) => byPort.Contains(port);

    /// <summary>In the order of their starts.</summary>
    public Outage[] Of(int port) => [.. byPort[port]];

    public int EpochAt(long time)
    {
        int found = Array.BinarySearch(EpochStarts, time);
        return found < 0 ? ~found - 1 : found;
    }

    /// <summary>The ports that routes avoid.</summary>
    public IEnumerable<int> DownIn(int epoch)
    {
        long known = EpochStarts[epoch] - rerouteTicks;
        return byPort.Where(port => port.Any(outage => outage.From <= known && known < outage.Until))
            .Select(port => port.Key);
    }

    void Read(ScenarioKeys failure, Topology topology)
    {
        int? start = topology.Nodes.ReadOne(failure, "from");
        int? end = topology.Nodes.ReadOne(failure, "to");
        double at = failure.Time("at");
        double? until = failure.Has("until") ? failure.Time("until") : null;
        if (until <= at && !failure.IsRefused("at")) failure.Reject("until", "must be later than 'at'");
        if (start is not { } from || end is not { } to) return;

        int[] ports = [.. topology.PortsOf(from).Where(port => topology.Ports[port].Peer == to)];
        foreach (int port in ports) written.AddRange([(port, at, until), (topology.Ports[port].Reverse, at, until)]);
        if (ports.Length > 0 || !topology.Nodes.IsWhole) return;
        List<string> names = topology.Nodes.Names;
        IEnumerable<string> neighbours = topology.PortsOf(from).Select(port => names[topology.Ports[port].Peer]);
        failure.Reject("to", $"no link joins {names[from]} and {names[to]}. "
            + $"The links of {names[from]} lead to {string.Join(", ", neighbours.Take(MostNamed))}");
    }
}
