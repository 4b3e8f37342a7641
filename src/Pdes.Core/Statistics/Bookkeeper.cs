using Pdes.Kernel;

namespace Pdes.Statistics;

/// <summary>
/// Takes what a rank's LPs tally. Additions to the batch that the rank is working in go to a plain array, and
/// reach the ledger when time moves on.
/// </summary>
sealed class Bookkeeper(Ledger ledger, Func<int> runningProcess)
{
    readonly Int128[] open = new Int128[ledger.TallyCount];
    readonly bool isTraced = ledger.Trace is not null;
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

    [MethodImpl(AggressiveInlining)]
    public void Digest(int process, long time, long outcome)
    {
        ulong hash = Ledger.Hash(process, time, outcome);
        Outcomes += hash;
        if (isTraced) Trace(time, hash);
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
        if (isTraced && amount != 0) Trace(time, (ulong)amount * Randomness.SplitMix.Mix((ulong)tally.Index + 1));
        if (undo is not null)
        {
            undo.Tallied(tally, time, amount);
            return;
        }

        ledger.Add(tally, time, amount);
        if (time < openStart + (long)openLength || isTraced) return;
        Flush();
        openStart = ledger.PreviousEdge(time);
        openLength = (ulong)(ledger.NextEdge(time) - openStart);
    }

    [MethodImpl(NoInlining)]
    void Trace(long time, ulong hash)
    {
        if (undo is null) ledger.AddToTrace(time, runningProcess(), hash);
        else undo.Traced(runningProcess(), time, hash);
    }
}
