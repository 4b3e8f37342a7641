namespace Pdes.Networks.Routing;

/// <summary>
/// The routes of the nodes that have asked for theirs. It keeps those of the epoch that was last asked for, and for the
/// sake of rollbacks those of the one before.
/// </summary>
struct Routes(Router router, Ecmp ecmp)
{
    readonly Address[] addresses = router.Addresses;
    int[] portLists = router.PortLists;
    Epoch current, former;

    /// <summary>The index among the node's own ports; below 0 if there is no route.</summary>
    [MethodImpl(AggressiveInlining)]
    public int PortFor(in Packet packet, int node, long now)
    {
        Address address = addresses[packet.Destination];
        PortChoice choice = TableOf(node, now)[address.Column];
        int port = portLists[choice.First + ecmp.Pick(packet, node, choice.Count)];

        // A mask in place of a branch, which would be mispredicted once for every packet.
        int isAnchor = -(address.Anchor == node ? 1 : 0);
        return (address.LastPort & isAnchor) | (port & ~isAnchor);
    }

    public bool Leads(int port, int node, int destination, long now)
    {
        Address address = addresses[destination];
        PortChoice choice = TableOf(node, now)[address.Column];
        return address.Anchor == node
            ? port == address.LastPort
            : portLists.AsSpan(choice.First, choice.Count).Contains(port);
    }

    [MethodImpl(AggressiveInlining)]
    public PortChoice[] TableOf(int node, long now) =>
        current.Holds(now) && current.Tables[node] is { } table ? table : Find(node, now);

    [MethodImpl(NoInlining)]
    PortChoice[] Find(int node, long now)
    {
        if (!current.Holds(now)) (current, former) = (former, current);
        if (!current.Holds(now)) current = EpochAt(now);
        PortChoice[] table = current.Tables[node] ??= router.TableOf(node, current.Index);
        portLists = router.PortLists;
        return table;
    }

    readonly Epoch EpochAt(long time)
    {
        Failures failures = router.Backbone.Failures;
        int index = failures.EpochAt(time);
        long start = failures.EpochStarts[index];
        long end = index + 1 < failures.EpochStarts.Length ? failures.EpochStarts[index + 1] : long.MaxValue;
        return new(index, start, (ulong)(end - start), new PortChoice[addresses.Length][]);
    }

    /// <param name="Tables">By node.</param>
    readonly record struct Epoch(int Index, long Start, ulong Length, PortChoice[]?[] Tables)
    {
        [MethodImpl(AggressiveInlining)]
        public bool Holds(long time) => (ulong)(time - Start) < Length;
    }
}
