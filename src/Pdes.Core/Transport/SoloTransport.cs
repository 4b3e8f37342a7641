namespace Pdes.Transport;

/// <summary>A world of one, for the runs that a rank makes by itself.</summary>
sealed class SoloTransport : ITransport
{
    long[] offered = [];
    Reduction pending;

    public int Rank => 0;

    public int Size => 1;

    public HostMap Hosts { get; } = HostMap.OneHost(ranks: 1);

    public int RanksOnHost => 1;

    public int Cores => 1;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) =>
        throw new InvalidOperationException("A rank that is alone has no one to send to.");

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message)
    {
        from = -1;
        message = default;
        return false;
    }

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
    {
        if (offered.Length < values.Length) offered = new long[values.Length];
        values.CopyTo(offered);
        pending = reduction;
    }

    public bool TryEndReduce(Span<long> results)
    {
        pending.Begin(results);
        if (pending != Reduction.SumBefore) pending.Fold(results, offered);
        return true;
    }

    public ITransport Team(int size) => this;

    public void ThrowIfRankFailed()
    {
    }
}
