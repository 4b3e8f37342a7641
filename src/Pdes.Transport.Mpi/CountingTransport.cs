namespace Pdes.Transport.Mpi;

/// <summary>Counts a rank's messages, so that all those still on their way can be thrown away.</summary>
sealed class CountingTransport(ITransport world) : ITransport
{
    readonly long[] sentTo = new long[world.Size];
    long received;

    public int Rank => world.Rank;

    public int Size => world.Size;

    public HostMap Hosts => world.Hosts;

    public int RanksOnHost => world.RanksOnHost;

    public int Cores => world.Cores;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message)
    {
        world.Send(tag, to, message);
        sentTo[to]++;
    }

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message)
    {
        if (!world.TryReceive(tag, out from, out message)) return false;
        received++;
        return true;
    }

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values) => world.BeginReduce(reduction, values);

    public bool TryEndReduce(Span<long> results) => world.TryEndReduce(results);

    public void ThrowIfRankFailed() => world.ThrowIfRankFailed();

    /// <summary>Collective, and the last use of this object.</summary>
    public void DiscardUnread(Tag[] tags)
    {
        world.Reduce(Reduction.Sum, sentTo);
        var backoff = new Backoff(world);
        while (received < sentTo[Rank])
        {
            if (!Array.Exists(tags, tag => TryReceive(tag, out _, out _))) backoff.Wait();
        }

        world.Barrier();
    }
}
