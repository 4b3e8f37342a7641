namespace Pdes.Transport;

/// <summary>
/// A world whose ranks are numbered host by host, where a launcher has dealt them out to the hosts in turn.
/// Neighbouring LPs go to neighbouring ranks, and so then share a host. Rank 0 keeps its number.
/// </summary>
sealed class RenumberedTransport : ITransport
{
    readonly ITransport world;
    readonly int[] oldRanks;
    readonly int[] newRanks;
    readonly Reducer reducer;

    RenumberedTransport(ITransport world)
    {
        this.world = world;
        oldRanks = world.Hosts.RanksByHost();
        newRanks = new int[world.Size];
        for (int rank = 0; rank < world.Size; rank++) newRanks[oldRanks[rank]] = rank;
        Hosts = new(Array.ConvertAll(oldRanks, world.Hosts.HostOf));

        // The world's own prefix sums would go by the old numbers.
        reducer = new(this, Hosts, Tag.Renumbered);
    }

    public int Rank => newRanks[world.Rank];

    public int Size => world.Size;

    public HostMap Hosts { get; }

    public int RanksOnHost => world.RanksOnHost;

    public int Cores => world.Cores;

    /// <summary>The world itself if it is so numbered already.</summary>
    public static ITransport ByHost(ITransport world) =>
        world.Hosts.IsInBlocks ? world : new RenumberedTransport(world);

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) => world.Send(tag, oldRanks[to], message);

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message)
    {
        if (!world.TryReceive(tag, out from, out message)) return false;
        from = newRanks[from];
        return true;
    }

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values) => reducer.Begin(reduction, values);

    public bool TryEndReduce(Span<long> results) => reducer.TryEnd(results);

    public void ThrowIfRankFailed() => world.ThrowIfRankFailed();
}
