namespace Pdes.Transport;

/// <summary>
/// The first few ranks as a world of their own, so that the rest can sleep through a run. It reduces by plain messages.
/// </summary>
sealed class SubsetTransport : ITransport
{
    readonly ITransport world;
    readonly Reducer reducer;

    /// <param name="reductionTag">No other subset that is in use may have it.</param>
    public SubsetTransport(ITransport world, int size, Tag reductionTag = Tag.Subset)
    {
        this.world = world;
        Hosts = world.Hosts.First(size);
        reducer = new(world, Hosts, reductionTag);
    }

    public int Rank => world.Rank;

    public int Size => Hosts.Ranks;

    public HostMap Hosts { get; }

    public int RanksOnHost => Math.Min(Size, world.RanksOnHost);

    public int Cores => world.Cores;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) => world.Send(tag, to, message);

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message) =>
        world.TryReceive(tag, out from, out message);

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values) => reducer.Begin(reduction, values);

    public bool TryEndReduce(Span<long> results) => reducer.TryEnd(results);

    public ITransport Team(int size) => world.Team(size);

    public void ThrowIfRankFailed() => world.ThrowIfRankFailed();
}
