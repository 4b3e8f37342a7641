namespace Pdes.Kernel;

/// <summary>
/// Set by an engine whose events are not final when they run. It takes their tallies in place of the ledger, and
/// hears of their writes and notices.
/// </summary>
abstract class Escrow
{
    public abstract void Add(Tally tally, long time, Int128 amount);

    public abstract void Count(Histogram histogram, long time, long value);

    public abstract void AddToCell(int cell, long amount);

    public abstract void Change(int level, long time, long change);

    /// <summary>The running LP has added a row to a table of records.</summary>
    public abstract void Recorded(int table, long position);

    public abstract void AddFingerprint(long time, int process, ulong hash);

    /// <summary>The running LP is about to overwrite these bytes of its memory.</summary>
    public abstract void Overwriting(int offset, ReadOnlySpan<byte> old);

    /// <summary>The running LP has added a notice. It does not end the run before the engine says so.</summary>
    public abstract void Notified(NoticeKind kind);
}
