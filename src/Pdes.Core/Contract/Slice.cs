using System.Diagnostics;

namespace Pdes.Contract;

/// <summary>
/// The wall time after which ranks should meet, to show progress and to notice a request to stop. Many rows of records
/// end it early, so that they are written while they are still in cache.
/// </summary>
readonly struct Slice
{
    const long FewestRows = 16_384;

    readonly long deadline;
    readonly Notices notices;
    readonly long mostRows;

    Slice(Notices notices)
    {
        this.notices = notices;
        deadline = Stopwatch.GetTimestamp() + Stopwatch.Frequency / 10;

        // Rows that are not final are gone through after each step, so a step must add as many.
        mostRows = 2 * notices.RowsWaiting + FewestRows;
    }

    public bool HasTimeLeft => Stopwatch.GetTimestamp() < deadline && notices.RowsWaiting < mostRows;

    public static Slice Begin(Notices notices) => new(notices);
}
