namespace Pdes.Networks.Accounts;

/// <summary>All the model's tallies and tables, and what packets enter in them.</summary>
sealed class Books
{
    readonly Topology topology;
    readonly Account?[] ownByGroup;
    readonly bool hasNames;
    readonly RecordTable<PacketRow> packetRows;
    readonly RecordTable<DropRow> dropRows;

    public Books(ITallyMaker make, Topology topology, Workload workload)
    {
        this.topology = topology;
        TrafficGroup[] groups = workload.Groups;
        All = new(make, prefix: "", groups);
        ownByGroup =
            Array.ConvertAll(groups, group => group.Name is null ? null : new Account(make, $"{group.Name}.", [group]));
        Named = [.. ownByGroup.OfType<Account>()];
        hasNames = Named.Length > 0;
        Ports = new(make, topology.Ports.Length);
        Streams = new(make, workload.Streams.Count);

        make.BeginAdditions();
        bool hasFlows = workload.FlowGroups.Length > 0;
        SizeClasses = hasFlows ? [.. Enumerable.Range(0, SizeClass.Count).Select(_ => new SizeClass(make))] : [];
        LossParts? ofUnnamed = hasFlows ? null : new(make);
        LossesByGroup = hasFlows ? [] : Array.ConvertAll(groups, group => group.Name is null ? ofUnnamed! : new(make));

        NodeLabels = [.. topology.Nodes.Names.Select(make.Label)];
        GroupLabels = Array.ConvertAll(groups, group => make.Label(group.Name ?? ""));
        TransportLabels = Array.ConvertAll(groups, group => make.Label((group as FlowGroup)?.Transport.Name ?? ""));
        packetRows = make.Table<PacketRow>("packets");
        dropRows = make.Table<DropRow>("drops");
        if (hasFlows) FlowRows = make.Table<FlowRow>("flows", isOfResult: true);
    }

    public Account All { get; }

    public Account[] Named { get; }

    public PortCells Ports { get; }

    public StreamCells Streams { get; }

    public SizeClass[] SizeClasses { get; }

    /// <summary>
    /// The groups without a name share one. Empty if there is any TCP, which splitting does not take.
    /// </summary>
    public LossParts[] LossesByGroup { get; }

    /// <summary>Those at which splitting seeks losses, once it has asked.</summary>
    public int[] SoughtPorts { get; set; } = [];

    public Label[] NodeLabels { get; }

    public Label[] GroupLabels { get; }

    public Label[] TransportLabels { get; }

    public RecordTable<FlowRow> FlowRows { get; }

    /// <summary>Null if the group has no name.</summary>
    [MethodImpl(AggressiveInlining)]
    public Account? OwnOf(int group) => hasNames ? ownByGroup[group] : null;

    [MethodImpl(AggressiveInlining)]
    public void CountSent(int group, ref Context<Packet> sim)
    {
        sim.Add(All.Packets, 1);
        if (OwnOf(group) is { } own) sim.Add(own.Packets, 1);
    }

    [MethodImpl(AggressiveInlining)]
    public void CountGood(int group, long bytes, ref Context<Packet> sim)
    {
        sim.Add(All.GoodBytes, bytes);
        if (OwnOf(group) is { } own) sim.Add(own.GoodBytes, bytes);
    }

    /// <summary>Those of all traffic are summed from the ports' own counts.</summary>
    [MethodImpl(AggressiveInlining)]
    public void CountOwnHops(int group, int hops, ref Context<Packet> sim)
    {
        if (OwnOf(group) is { } own) sim.Add(own.Hops, hops);
    }

    [MethodImpl(AggressiveInlining)]
    public void CountArrival(in Packet packet, ref Context<Packet> sim)
    {
        long latency = sim.Now - packet.Created;
        All.Deliver(latency, ref sim);
        OwnOf(packet.Traffic)?.Deliver(latency, ref sim);
        sim.Digest(packet.Created);
        if (sim.IsRecording) RecordArrival(packet, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void DeliverDatagram(in Packet packet, ref Context<Packet> sim)
    {
        CountArrival(packet, ref sim);
        CountGood(packet.Traffic, packet.Bytes, ref sim);
        NoteEnd(ref sim);
        int stream = (int)packet.Flow;
        (long low, long high) = Wide.Cut(sim.Now - packet.Created);
        Streams.Add(stream, StreamSum.Delivered, 1, ref sim);
        Streams.Add(stream, StreamSum.DeliveredBytes, packet.Bytes, ref sim);
        Streams.Add(stream, StreamSum.LatencyLow, low, ref sim);
        Streams.Add(stream, StreamSum.LatencyHigh, high, ref sim);
    }

    /// <param name="port">Its index in the topology; null if the packet came to none.</param>
    [MethodImpl(NoInlining)]
    public void Drop(in Packet packet, int? port, DropCause cause, ref Context<Packet> sim)
    {
        foreach (Account? account in (ReadOnlySpan<Account?>)[All, OwnOf(packet.Traffic)])
        {
            if (account is not null) sim.Add(account.Lost, 1);
            if (account is not null && cause == DropCause.Policed) sim.Add(account.Policed, 1);
            if (account is not null && cause == DropCause.NoRoute) sim.Add(account.Unrouted, 1);
        }

        if (port is not null) sim.Add(Ports.Lost, port.Value, 1);
        if (packet.Kind == PacketKind.Datagram) Streams.Add((int)packet.Flow, StreamSum.Lost, 1, ref sim);
        if (SoughtPorts.Length > 0)
        {
            int sought = Array.IndexOf(SoughtPorts, port ?? -1);
            LossParts parts = LossesByGroup[packet.Traffic];
            sim.Add(sought < 0 ? parts.Elsewhere : parts.AtSought[sought], 1);
        }

        sim.Digest(~packet.Created);
        NoteEnd(ref sim);
        if (sim.IsRecording) RecordDrop(packet, port, cause, ref sim);
    }

    /// <summary>A replay without an <c>end</c> runs until the last packet has left the network.</summary>
    [MethodImpl(AggressiveInlining)]
    static void NoteEnd(ref Context<Packet> sim) => sim.Track(from: 0, to: TimeParallel.Move.Outside);

    [MethodImpl(NoInlining)]
    void RecordArrival(in Packet packet, ref Context<Packet> sim)
    {
        bool isMarked = packet.Kind == PacketKind.Data && packet.Has(Marks.Congested);
        sim.Record(packetRows, new(
            GroupLabels[packet.Traffic], NodeLabels[packet.Source], NodeLabels[packet.Destination], packet.Flow,
            packet.Kind, packet.Number, packet.Bytes, packet.Created, sim.Now, isMarked, RowOf(packet)));
    }

    void RecordDrop(in Packet packet, int? port, DropCause cause, ref Context<Packet> sim)
    {
        Label towards = port is null ? default : NodeLabels[topology.Ports[port.Value].Peer];
        sim.Record(dropRows, new(
            GroupLabels[packet.Traffic], NodeLabels[packet.Source], NodeLabels[packet.Destination], packet.Flow,
            packet.Kind, packet.Number, packet.Bytes, packet.Created, sim.Now, NodeLabels[sim.Self], towards, cause,
            RowOf(packet)));
    }

    long? RowOf(in Packet packet) =>
        All.Groups[packet.Traffic] is StreamGroup { Trace: { Fit: null } trace } ? trace.RowOf(packet.Number) : null;
}
