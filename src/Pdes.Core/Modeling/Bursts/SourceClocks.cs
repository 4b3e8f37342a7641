namespace Pdes.Bursts;

/// <summary>Where one source stands whose laws have memory. Times of cells stand still while it is off.</summary>
struct SourceClock
{
    public long PeriodStart;
    public long PeriodEnd;
    public long LastCell;
    public long NextCell;
    public int Kind;

    /// <summary>That of a fitted source's next arrival.</summary>
    public int Row;
    public bool IsOn;

    /// <summary>A cell at the very end of an on period still belongs to it.</summary>
    public readonly bool SendsNext => IsOn && NextCell <= PeriodEnd;

    public readonly long Due => SendsNext ? NextCell : PeriodEnd;
}

/// <summary>Sources' clocks, with a tournament for which is due first. Of equals the earlier source wins.</summary>
sealed class SourceClocks
{
    // The root is node 1, and the leaves follow the inner nodes.
    readonly (long Due, int Source)[] winners;
    readonly int firstLeaf;

    public SourceClocks(int count)
    {
        All = new SourceClock[count];
        firstLeaf = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, count));
        winners = new (long, int)[2 * firstLeaf];
        winners.AsSpan().Fill((TimeScale.Never, 0));
    }

    public SourceClock[] All { get; }

    public (long Due, int Source) First => winners[1];

    [MethodImpl(AggressiveInlining)]
    public void Changed(int source)
    {
        int node = firstLeaf + source;
        winners[node] = (All[source].Due, source);
        for (node /= 2; node > 0; node /= 2) Play(node);
    }

    [MethodImpl(AggressiveOptimization)]
    public void AllChanged()
    {
        for (int source = 0; source < All.Length; source++) winners[firstLeaf + source] = (All[source].Due, source);
        for (int node = firstLeaf - 1; node > 0; node--) Play(node);
    }

    [MethodImpl(AggressiveInlining)]
    public void CopyTo(SourceClocks other)
    {
        if (All.Length == 0) return;
        All.AsSpan().CopyTo(other.All);
        winners.AsSpan().CopyTo(other.winners);
    }

    [MethodImpl(AggressiveInlining)]
    void Play(int node)
    {
        int left = 2 * node;
        winners[node] = winners[left + (winners[left + 1].Due < winners[left].Due ? 1 : 0)];
    }
}
