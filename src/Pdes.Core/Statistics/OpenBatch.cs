namespace Pdes.Statistics;

/// <summary>
/// What has been tallied in the batch that a rank is working in. The kernel pauses at each batch's end, so
/// an LP's addition needs no look at the time.
/// </summary>
struct OpenBatch(int tallyCount)
{
    readonly Int128[] sums = new Int128[tallyCount];
    long time;

    public ulong Outcomes;

    /// <summary>The first time that belongs to another batch.</summary>
    public long End { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public readonly void Add(Tally tally, Int128 amount) => sums[tally.Index] += amount;

    /// <summary>Closes this batch and opens the one that holds <paramref name="later"/>.</summary>
    public void MoveTo(long later, Ledger ledger)
    {
        Close(ledger);
        ledger.Cover(later + 1);
        (time, End) = (later, ledger.NextEdge(later));
    }

    public void Close(Ledger ledger)
    {
        for (int index = 0; index < sums.Length; index++)
            if (sums[index] != 0) ledger.Add(new Tally(index + 1), time, sums[index]);
        Array.Clear(sums);
        ledger.Outcomes += Outcomes;
        Outcomes = 0;
    }
}
