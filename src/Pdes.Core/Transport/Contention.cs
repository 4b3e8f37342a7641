using System.Diagnostics;

namespace Pdes.Transport;

/// <summary>
/// Notices when yielding costs a thread more than napping would. A yield can hand a busy program on the same core a
/// whole time slice, where a thread that naps gets the core back when it wakes. Times are those of
/// <see cref="Stopwatch"/>.
/// </summary>
struct Contention
{
    // Counted in naps of about 60 us: a costly yield loses 16 or more, and a cheap one saves one.
    // It takes four costly ones, as fewer are often just other ranks compiling.
    const int NapsLost = 16, MostLost = 4 * NapsLost;

    static readonly long CostlyYield = Stopwatch.Frequency / 1000, Hold = Stopwatch.Frequency / 10;

    long heldUntil;
    int lost;

    /// <summary>It lapses by itself, as only another yield can tell whether the program is still there.</summary>
    public readonly bool HoldsAt(long time) => time < heldUntil;

    public void NoteYield(long began, long ended)
    {
        lost = Math.Clamp(lost + (ended - began < CostlyYield ? -1 : NapsLost), 0, MostLost);
        if (lost == MostLost) heldUntil = ended + Hold;
    }
}
