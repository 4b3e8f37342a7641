using Pdes.Engines.TimeWarp;
using Pdes.Statistics;

namespace Pdes.Kernel;

/// <summary>
/// Takes what a rank's LPs tally. Additions to the batch that the rank is working in go to a plain array, and
/// reach the ledger when time moves on.
/// </summary>
sealed class Bookkeeper(Ledger ledger, Func<int> runningProcess)
{
    readonly long[] open = new long[ledger.TallyCount];
    readonly bool keepsFingerprints = ledger.Fingerprints is not null;
    long openStart, countsFrom = ledger.Warmup;
    ulong openLength;
    EffectLog? undo;

    public ulong Outcomes;

    public Ledger Ledger => ledger;

    /// <summary>Later additions count at this time, so that what an LP adds as it finishes falls in the last batch.</summary>
    public long LastTime { get; set; } = TimeScale.Never;

    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, long time, long amount)
    {
        // Open sums never fall below 0, so a negative one has overflowed.
        ref long sum = ref open[tally.Index];
        long more = sum + amount;
        if ((ulong)(time - openStart) < openLength && (more | amount) >= 0) sum = more;
        else AddOutsideOpenBatch(tally, time, amount);
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, long time, Int128 amount)
    {
        if (amount == (long)amount) Add(tally, time, (long)amount);
        else AddToLedger(tally, time, amount);
    }

    [MethodImpl(AggressiveInlining)]
    public void Count(Histogram histogram, long time, long value)
    {
        if (time < countsFrom || !ledger.TryCount(histogram, Math.Min(time, LastTime), value))
            CountSlowly(histogram, time, value);
    }

    [MethodImpl(AggressiveInlining)]
    public void Digest(int process, long time, long outcome)
    {
        ulong hash = Ledger.Hash(process, time, outcome);
        Outcomes += hash;
        if (keepsFingerprints) Fingerprints(time, hash);
    }

    /// <summary>Hands all further additions to <paramref name="log"/>; null takes them back.</summary>
    public void Divert(EffectLog? log)
    {
        Flush();
        (undo, countsFrom) = (log, log is null ? ledger.Warmup : TimeScale.Never);
    }

    public void Flush()
    {
        for (int index = 0; index < open.Length; index++)
            if (open[index] != 0 && openStart >= ledger.Warmup) ledger.Add(new Tally(index + 1), openStart, open[index]);
        Array.Clear(open);
        ledger.Outcomes += Outcomes;
        (Outcomes, openLength) = (0, 0);
    }

    /// <summary>Kept short, as under Time Warp every addition comes this way.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    void AddOutsideOpenBatch(Tally tally, long time, long amount)
    {
        if (undo is not null && !keepsFingerprints) undo.Add(EffectKind.Tallied, tally.Index, time, amount);
        else AddToLedger(tally, time, amount);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void AddToLedger(Tally tally, long time, Int128 amount)
    {
        time = Math.Min(time, LastTime);
        if (keepsFingerprints && amount != 0) Fingerprints(time, (ulong)amount * Randomness.SplitMix.Mix((ulong)tally.Index + 1));
        if (undo is not null)
        {
            undo.Add(EffectKind.Tallied, tally.Index, time, amount);
            return;
        }

        ledger.Add(tally, time, amount);
        if (time < openStart + (long)openLength || keepsFingerprints) return;
        Flush();
        openStart = ledger.PreviousEdge(time);
        openLength = (ulong)(ledger.NextEdge(time) - openStart);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void CountSlowly(Histogram histogram, long time, long value)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(value);
        if (undo is null) ledger.Count(histogram, Math.Min(time, LastTime), value);
        else undo.Add(EffectKind.Counted, histogram.Index, time, value);
    }

    [MethodImpl(NoInlining)]
    void Fingerprints(long time, ulong hash)
    {
        if (undo is null) ledger.AddFingerprint(time, runningProcess(), hash);
        else undo.Add(EffectKind.Traced, runningProcess(), time, hash);
    }
}
