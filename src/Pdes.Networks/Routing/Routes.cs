namespace Pdes.Networks.Routing;

/// <summary>One node's routes. It keeps those of the epoch that was last asked for, and of the one before that.</summary>
struct Routes(Router router, int node, Ecmp ecmp)
{
    readonly Address[] addresses = router.Addresses;
    Epoch current, former;

    /// <summary>The index among the node's own ports; -1 if there is no route.</summary>
    [MethodImpl(AggressiveInlining)]
    public int PortFor(in Packet packet, long now)
    {
        if (!current.Holds(now)) MoveTo(now);
        Address address = addresses[packet.Destination];
        (int first, int count) = current.Choices[current.ChoiceByColumn[address.Column]];
        int port = current.Ports[first + ecmp.Pick(packet, count)];

        // A mask in place of a branch, which would be mispredicted once for every packet.
        int isAnchor = -(address.Anchor == node ? 1 : 0);
        return (address.LastPort & isAnchor) | (port & ~isAnchor);
    }

    public bool Leads(int port, int destination, long now)
    {
        if (!current.Holds(now)) MoveTo(now);
        Address address = addresses[destination];
        (int first, int count) = current.Choices[current.ChoiceByColumn[address.Column]];
        return address.Anchor == node ? port == address.LastPort : current.Ports.AsSpan(first, count).Contains(port);
    }

    [MethodImpl(NoInlining)]
    public void MoveTo(long now)
    {
        (current, former) = (former, current);
        if (current.Holds(now)) return;
        Failures failures = router.Backbone.Failures;
        int epoch = failures.EpochAt(now);
        long start = failures.EpochStarts[epoch];
        long end = epoch + 1 < failures.EpochStarts.Length ? failures.EpochStarts[epoch + 1] : long.MaxValue;
        RouteTable table = router.TableOf(node, epoch);
        current = new(start, (ulong)(end - start), table.ChoiceByColumn, table.Choices, table.Ports);
    }

    /// <summary>A table's parts lie here, which spares every packet a look-up.</summary>
    readonly record struct Epoch(
        long Start, ulong Length, ushort[] ChoiceByColumn, (int First, int Count)[] Choices, int[] Ports)
    {
        [MethodImpl(AggressiveInlining)]
        public bool Holds(long time) => (ulong)(time - Start) < Length;
    }
}
