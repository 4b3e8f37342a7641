namespace Pdes.Engines.TimeWarp;

/// <summary>
/// How far past the GVT a rank may run. The reach grows while it holds the rank back at little waste, and shrinks
/// when too much work is undone or the journal passes its budget.
/// </summary>
sealed class Throttle(bool isCrowded)
{
    public const long JournalBudget = 16 << 20;
    const int EventsPerVerdict = 256, VerdictsRemembered = 8;

    // A rank that waits on a crowded host costs a switch of process, so more waste is worth avoiding that.
    readonly double lowWaste = isCrowded ? 0.10 : 0.03;
    readonly double highWaste = isCrowded ? 0.25 : 0.10;

    long reach = 1;
    long executedAtVerdict, undoneAtVerdict;
    bool heldBack;

    /// <summary>The share of recent events that were undone.</summary>
    public double Waste { get; private set; }

    /// <summary>Events at the GVT itself must run whatever the journal holds, or the run would stand still.</summary>
    public long Limit(long gvt, long journalBytes) => TimeScale.Add(gvt, journalBytes < JournalBudget ? reach : 1);

    public void NoteHeldBack() => heldBack = true;

    /// <summary>Called once a GVT round, after fossil collection.</summary>
    public void Review(long executed, long undone, long journalBytes)
    {
        double recent = executed - executedAtVerdict;
        double waste = (undone - undoneAtVerdict) / Math.Max(recent, 1);
        bool hasVerdict = recent >= EventsPerVerdict;
        bool wastesLittle = hasVerdict ? waste < lowWaste : waste == 0;
        if (journalBytes > JournalBudget / 2) reach -= reach / 2;
        else if (hasVerdict && waste > highWaste) reach -= waste > 0.5 ? reach / 2 : reach / 4;
        else if (heldBack && wastesLittle) reach = Math.Min(reach + reach / 4 + 1, TimeScale.MaxTicks);

        heldBack = false;
        if (!hasVerdict) return;
        Waste += (waste - Waste) / VerdictsRemembered;
        executedAtVerdict = executed;
        undoneAtVerdict = undone;
    }
}
