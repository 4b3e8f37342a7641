namespace Pdes.Transport.Mpi;

/// <summary>
/// A world whose ranks can give up their work at any point and stay fit for more. MPI cannot take back a collective
/// call, so this reduces by plain messages, which can be counted and thrown away.
/// </summary>
sealed class RecoverableTransport : ITransport
{
    // Its own reductions take the tag of subsets, so a subset of this world gets another.
    const Tag InnerSubsetTag = (Tag)90, AlarmTag = (Tag)91;

    readonly CountingTransport world;
    readonly SubsetTransport reductions;

    public RecoverableTransport(ITransport world)
    {
        this.world = new(world);
        reductions = new(this.world, world.Size);
    }

    public int Rank => world.Rank;

    public int Size => world.Size;

    public HostMap Hosts => world.Hosts;

    public int RanksOnHost => world.RanksOnHost;

    public int Cores => world.Cores;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) => world.Send(Inner(tag), to, message);

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message) =>
        world.TryReceive(Inner(tag), out from, out message);

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values) =>
        reductions.BeginReduce(reduction, values);

    public bool TryEndReduce(Span<long> results) => reductions.TryEndReduce(results);

    public void ThrowIfRankFailed()
    {
        if (world.TryReceive(AlarmTag, out _, out _)) throw new RankFailedException("Another rank has failed.");
    }

    /// <summary>
    /// For a rank that has failed, or has heard that another has. The alarm spreads along a binary tree, and this
    /// returns once all ranks have given up. None may have left by then, so the work must end with a barrier.
    /// </summary>
    public void GiveUp()
    {
        if (Rank > 0) Send(AlarmTag, (Rank - 1) / 2, []);
        for (int child = 2 * Rank + 1; child <= 2 * Rank + 2 && child < Size; child++) Send(AlarmTag, child, []);
        world.DiscardUnread([.. Enum.GetValues<Tag>(), InnerSubsetTag, AlarmTag]);
    }

    static Tag Inner(Tag tag) => tag == Tag.Subset ? InnerSubsetTag : tag;
}
