namespace Pdes.Engines.TimeWarp;

/// <summary>
/// How far past the GVT a rank may run. The window widens while it holds the rank back at little waste, and narrows
/// when too much work is undone or the journal passes its budget.
/// </summary>
sealed class Throttle(bool isCrowded)
{
    public const long JournalBudget = 16 << 20;
    const int EventsPerVerdict = 256;

    // A rank that waits on a crowded host costs a switch of process, so more waste is worth avoiding that.
    readonly double lowWaste = isCrowded ? 0.10 : 0.03, highWaste = isCrowded ? 0.25 : 0.10;
    long executedAtVerdict, undoneAtVerdict;
    bool heldBack;

    public long Window { get; private set; } = 1;

    /// <summary>Events at the GVT itself must run whatever the journal holds, or the run would stand still.</summary>
    public long Limit(long gvt, long journalBytes) => TimeScale.Add(gvt, journalBytes < JournalBudget ? Window : 1);

    public void NoteHeldBack() => heldBack = true;

    /// <summary>Called once a GVT round, after fossil collection.</summary>
    public void Review(long executed, long undone, long journalBytes)
    {
        double recent = executed - executedAtVerdict, waste = (undone - undoneAtVerdict) / Math.Max(recent, 1);
        bool hasVerdict = recent >= EventsPerVerdict;
        if (journalBytes > JournalBudget / 2) Window -= Window / 2;
        else if (hasVerdict && waste > highWaste) Window -= waste > 0.5 ? Window / 2 : Window / 4;
        else if (heldBack && (hasVerdict ? waste < lowWaste : waste == 0)) Window = Math.Min(Window + Window / 4 + 1, TimeScale.MaxTicks);

        heldBack = false;
        if (hasVerdict) (executedAtVerdict, undoneAtVerdict) = (executed, undone);
    }
}
