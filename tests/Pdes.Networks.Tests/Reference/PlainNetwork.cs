namespace Pdes.Networks.Tests.Reference;

sealed record PlainPacket(int Traffic, int From, int To, string Kind, long Number, long Bytes, long Created)
{
    public bool CanBeMarked { get; init; }

    public bool IsMarked { get; set; }

    /// <summary>What its destination does with it.</summary>
    public Action<PlainPacket>? OnArrival { get; init; }
}

/// <summary>A second simulator, with an event for everything and no care for speed.</summary>
sealed class PlainNetwork
{
    readonly PriorityQueue<Action, (long Time, int Rank, long Order)> events = new();
    readonly PlainPort[] ports;
    readonly HashSet<(int Node, long Time)> arrivals = [];
    long scheduled;

    public PlainNetwork(RandomNetwork spec)
    {
        Spec = spec;
        long[] sizes = [.. spec.Traffic.SelectMany(traffic => traffic.Transport is null
            ? [traffic.Bytes]
            : (long[])[RandomNetwork.Header, RandomNetwork.Header + RandomNetwork.Mss])];
        LeastPacket = sizes.Min();
        ports = [.. spec.Ports.Select(port => new PlainPort(port, sizes.Max(), this))];
        foreach ((int index, TrafficSpec traffic) in spec.Traffic.Index())
        {
            if (traffic.Transport is null) At(traffic.Start + traffic.Gap, () => Stream(index, number: 0));
            else At(traffic.Start, new PlainTcp(index, this).Open);
        }

        while (events.TryDequeue(out Action? action, out (long Time, int, long) key) && key.Time < RandomNetwork.End)
        {
            Now = key.Time;
            action();
        }
    }

    public RandomNetwork Spec { get; }

    public long Now { get; private set; }

    public long LeastPacket { get; }

    /// <summary>When two packets first reached a node at once. The manual leaves their order open.</summary>
    public long FirstTie { get; private set; } = RandomNetwork.End;

    /// <summary>A line for each packet that has arrived or been dropped.</summary>
    public List<string> Fates { get; } = [];

    public Dictionary<int, long> CompletionTimes { get; } = [];

    /// <param name="rank">The order within an instant.</param>
    public void At(long time, Action action, int rank = 0) => events.Enqueue(action, (time, rank, scheduled++));

    /// <param name="over">Null for a packet that starts there.</param>
    public void Reach(int node, PlainPacket packet, PortSpec? over = null)
    {
        if (over is not null && !arrivals.Add((node, Now))) FirstTie = Math.Min(FirstTie, Now);
        if (node == packet.To)
        {
            Note(packet, packet.IsMarked && packet.Kind == "data" ? "marked" : "arrived");
            packet.OnArrival?.Invoke(packet);
            return;
        }

        PortSpec next = Path(node, packet.To)[0];
        PlainPort port = ports.Single(port => port.Spec == next);
        if (Fits(packet, port)) port.Take(packet);
        else Note(packet, $"dropped at {node}");
    }

    /// <summary>The lightest of all paths without a loop.</summary>
    public PortSpec[] Path(int from, int to) => Paths(from, to, []).MinBy(path => path.Sum(port => port.Weight))!;

    IEnumerable<PortSpec[]> Paths(int from, int to, PortSpec[] before) => from == to
        ? [before]
        : Spec.Ports.Where(port => port.From == from && !Array.Exists(before, used => used.From == port.To))
            .SelectMany(port => Paths(port.To, to, [.. before, port]));

    bool Fits(PlainPacket packet, PlainPort port)
    {
        if (port.Bytes + packet.Bytes > port.Spec.Buffer) return false;
        if (!Spec.SharedBuffers.TryGetValue(port.Spec.From, out long shared)) return true;
        long free = shared - ports.Where(other => other.Spec.From == port.Spec.From).Sum(other => other.Bytes);
        return 2 * (port.Bytes + packet.Bytes) <= free;
    }

    void Note(PlainPacket packet, string fate) =>
        Fates.Add($"{Now:D10} t{packet.Traffic} {packet.Kind} {packet.Number} {packet.Bytes} {packet.Created} {fate}");

    void Stream(int index, long number)
    {
        TrafficSpec traffic = Spec.Traffic[index];
        Reach(traffic.From, new(index, traffic.From, traffic.To, "datagram", number, traffic.Bytes, Now));
        At(Now + traffic.Gap, () => Stream(index, number + 1));
    }
}
