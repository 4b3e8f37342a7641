using System.Numerics;

namespace Pdes.Transport;

/// <summary>
/// The first few ranks as a world of their own, so that the rest can sleep through a run. It reduces by recursive
/// doubling: in stage s, each block of 2^s ranks learns the total of the block beside it.
/// </summary>
sealed class SubsetTransport(ITransport world, int size) : ITransport
{
    // The first word of an offer names its slot, and the values follow.
    const int SlotAt = 0, ValuesAt = 1;

    readonly int stages = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)size));

    // By stage, twice over, as a rank can be one reduction ahead.
    readonly Offer[] offers = [.. Enumerable.Range(0, 2 * 32).Select(_ => new Offer())];

    // This rank's offer, with the total of its block so far, and the sum over the ranks before it there.
    long[] block = [];
    long[] before = [];
    Reduction pending;
    int count;
    int parity;
    int stage;

    public int Rank => world.Rank;

    public int Size => size;

    public int RanksOnHost => Math.Min(size, world.RanksOnHost);

    public int Cores => world.Cores;

    int Slot => 2 * stage + parity;

    /// <summary>The first rank of the block beside this rank's.</summary>
    int OtherBlock => ((Rank >> stage) ^ 1) << stage;

    Span<long> Total => block.AsSpan(ValuesAt, count);

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) => world.Send(tag, to, message);

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message) =>
        world.TryReceive(tag, out from, out message);

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
    {
        pending = reduction;
        count = values.Length;
        if (block.Length < ValuesAt + count)
        {
            block = new long[ValuesAt + count];
            before = new long[count];
        }

        values.CopyTo(Total);
        Array.Clear(before);
        parity ^= 1;
        stage = 0;
        OfferTotal();
    }

    public bool TryEndReduce(Span<long> results)
    {
        while (stage < stages)
        {
            if (OtherBlock < size && !TryFoldOtherBlock()) return false;
            stage++;
            OfferTotal();
        }

        (pending == Reduction.SumBefore ? before.AsSpan(0, count) : Total).CopyTo(results);
        return true;
    }

    public void ThrowIfRankFailed() => world.ThrowIfRankFailed();

    /// <summary>The last block may be short, and its ranks then each serve several of the other.</summary>
    void OfferTotal()
    {
        if (stage == stages) return;
        int ownBlock = Rank >> stage << stage;
        int members = Math.Min(1 << stage, size - ownBlock);
        int otherEnd = Math.Min(size, OtherBlock + (1 << stage));
        block[SlotAt] = Slot;
        for (int to = OtherBlock + Rank - ownBlock; to < otherEnd; to += members)
            world.Send(Tag.Subset, to, MemoryMarshal.AsBytes(block.AsSpan(0, ValuesAt + count)));
    }

    bool TryFoldOtherBlock()
    {
        Offer wanted = offers[Slot];
        while (!wanted.HasCome && world.TryReceive(Tag.Subset, out _, out ReadOnlySpan<byte> message))
        {
            ReadOnlySpan<long> words = MemoryMarshal.Cast<byte, long>(message);
            offers[words[SlotAt]].Keep(words[ValuesAt..]);
        }

        if (!wanted.HasCome) return false;
        wanted.HasCome = false;
        pending.Fold(Total, wanted.Values);
        if (pending == Reduction.SumBefore && OtherBlock < Rank) pending.Fold(before.AsSpan(0, count), wanted.Values);
        return true;
    }

    sealed class Offer
    {
        public long[] Values { get; private set; } = [];

        public bool HasCome { get; set; }

        public void Keep(ReadOnlySpan<long> values)
        {
            if (Values.Length < values.Length) Values = new long[values.Length];
            values.CopyTo(Values);
            HasCome = true;
        }
    }
}
