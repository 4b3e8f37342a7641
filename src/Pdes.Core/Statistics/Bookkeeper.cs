using Pdes.Kernel;

namespace Pdes.Statistics;

/// <summary>
/// Takes what a rank's LPs tally. Additions to the batch that the rank is working in go to a plain array, and
/// reach the ledger when time moves on.
/// </summary>
sealed class Bookkeeper(Ledger ledger)
{
    readonly Int128[] open = new Int128[ledger.TallyCount];
    long openStart;
    ulong openLength;
    IUndoLog? undo;

    public ulong Outcomes;

    public Ledger Ledger => ledger;

    /// <summary>Later additions count at this time, so that what an LP adds as it finishes falls in the last batch.</summary>
    public long LastTime { get; set; } = TimeScale.Never;

    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, long time, Int128 amount)
    {
        if ((ulong)(time - openStart) < openLength) open[tally.Index] += amount;
        else AddToOtherBatch(tally, time, amount);
    }

    [MethodImpl(AggressiveInlining)]
    public void Count(Histogram histogram, long time, long value)
    {
        if (undo is null) ledger.Count(histogram, Math.Min(time, LastTime), value);
        else undo.Counted(histogram, time, value);
    }

    /// <summary>Hands all further additions to <paramref name="log"/>; null takes them back.</summary>
    public void Divert(IUndoLog? log)
    {
        Flush();
        undo = log;
    }

    public void Flush()
    {
        for (int index = 0; index < open.Length; index++)
            if (open[index] != 0 && openStart >= ledger.Warmup) ledger.Add(new Tally(index + 1), openStart, open[index]);
        Array.Clear(open);
        ledger.Outcomes += Outcomes;
        (Outcomes, openLength) = (0, 0);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void AddToOtherBatch(Tally tally, long time, Int128 amount)
    {
        time = Math.Min(time, LastTime);
        if (undo is not null)
        {
            undo.Tallied(tally, time, amount);
            return;
        }

        ledger.Add(tally, time, amount);
        if (time < openStart + (long)openLength) return;
        Flush();
        openStart = ledger.PreviousEdge(time);
        openLength = (ulong)(ledger.NextEdge(time) - openStart);
    }
}
