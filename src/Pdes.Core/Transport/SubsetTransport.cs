using System.Runtime.InteropServices;

namespace Pdes.Transport;

/// <summary>
/// The first few ranks as a world of their own, so that the rest can sleep through a run. A reduction is a message from
/// each to each, which suits a group no larger than a host's cores.
/// </summary>
sealed class SubsetTransport(ITransport world, int size) : ITransport
{
    // A rank can be one reduction ahead, so a message says whether it belongs to an odd or an even one.
    readonly Partial[] partials = [new(), new()];
    long[] outgoing = [];
    int parity;

    public int Rank => world.Rank;

    public int Size => size;

    public int RanksOnHost => Math.Min(size, world.RanksOnHost);

    public int Cores => world.Cores;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) => world.Send(tag, to, message);

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message) => world.TryReceive(tag, out from, out message);

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
    {
        if (outgoing.Length < values.Length + 2) outgoing = new long[values.Length + 2];
        (outgoing[0], outgoing[1]) = (parity ^= 1, (long)reduction);
        values.CopyTo(outgoing.AsSpan(2));
        ReadOnlySpan<long> offer = outgoing.AsSpan(0, values.Length + 2);
        for (int to = 0; to < size; to++)
        {
            if (to == Rank) Take(Rank, offer);
            else world.Send(Tag.Subset, to, MemoryMarshal.AsBytes(offer));
        }
    }

    public bool TryEndReduce(Span<long> results)
    {
        Partial own = partials[parity];
        while (own.Count < size && world.TryReceive(Tag.Subset, out int from, out ReadOnlySpan<byte> offer)) Take(from, MemoryMarshal.Cast<byte, long>(offer));
        if (own.Count < size) return false;
        own.Values.AsSpan(0, results.Length).CopyTo(results);
        own.Count = 0;
        return true;
    }

    public void ThrowIfRankFailed() => world.ThrowIfRankFailed();

    void Take(int from, ReadOnlySpan<long> offer)
    {
        (Partial partial, var reduction) = (partials[offer[0]], (Reduction)offer[1]);
        if (partial.Values.Length < offer.Length - 2) partial.Values = new long[offer.Length - 2];
        Span<long> values = partial.Values.AsSpan(0, offer.Length - 2);
        if (partial.Count++ == 0) reduction.Begin(values);
        if (reduction != Reduction.SumBefore || from < Rank) reduction.Fold(values, offer[2..]);
    }

    sealed class Partial
    {
        public long[] Values { get; set; } = [];

        public int Count { get; set; }
    }
}
