using System.Runtime.InteropServices;

namespace Pdes.Transport;

/// <summary>
/// The first few ranks as a world of their own, so that the rest can sleep through a run. A reduction is a message from
/// each to each, which suits a group no larger than a host's cores.
/// </summary>
sealed class SubsetTransport(ITransport world, int size) : ITransport
{
    // The words of an offer.
    const int ParityAt = 0, ReductionAt = 1, ValuesAt = 2;

    // A rank can be one reduction ahead, so a message says whether it belongs to an odd or an even one.
    readonly Partial[] partials = [new(), new()];
    long[] outgoing = [];
    int parity;

    public int Rank => world.Rank;

    public int Size => size;

    public int RanksOnHost => Math.Min(size, world.RanksOnHost);

    public int Cores => world.Cores;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) => world.Send(tag, to, message);

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message) =>
        world.TryReceive(tag, out from, out message);

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
    {
        int length = ValuesAt + values.Length;
        if (outgoing.Length < length) outgoing = new long[length];
        parity ^= 1;
        outgoing[ParityAt] = parity;
        outgoing[ReductionAt] = (long)reduction;
        values.CopyTo(outgoing.AsSpan(ValuesAt));
        ReadOnlySpan<long> offer = outgoing.AsSpan(0, length);
        for (int to = 0; to < size; to++)
        {
            if (to == Rank) Take(Rank, offer);
            else world.Send(Tag.Subset, to, MemoryMarshal.AsBytes(offer));
        }
    }

    public bool TryEndReduce(Span<long> results)
    {
        Partial own = partials[parity];
        while (own.Count < size && world.TryReceive(Tag.Subset, out int from, out ReadOnlySpan<byte> offer))
            Take(from, MemoryMarshal.Cast<byte, long>(offer));
        if (own.Count < size) return false;
        own.Values.AsSpan(0, results.Length).CopyTo(results);
        own.Count = 0;
        return true;
    }

    public void ThrowIfRankFailed() => world.ThrowIfRankFailed();

    void Take(int from, ReadOnlySpan<long> offer)
    {
        Partial partial = partials[offer[ParityAt]];
        var reduction = (Reduction)offer[ReductionAt];
        ReadOnlySpan<long> offered = offer[ValuesAt..];
        if (partial.Values.Length < offered.Length) partial.Values = new long[offered.Length];
        Span<long> values = partial.Values.AsSpan(0, offered.Length);
        if (partial.Count == 0) reduction.Begin(values);
        partial.Count++;
        if (reduction != Reduction.SumBefore || from < Rank) reduction.Fold(values, offered);
    }

    sealed class Partial
    {
        public long[] Values { get; set; } = [];

        public int Count { get; set; }
    }
}
