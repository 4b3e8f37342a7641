using System.Diagnostics;

namespace Pdes.Contract;

/// <summary>
/// The wall time after which ranks should meet, to show progress and to notice a request to stop. Many rows of records
/// end it early, so that they are written while they are still in cache.
/// </summary>
readonly struct Slice(Notices notices, TimeSpan length)
{
    const long FewestRows = 16_384;

    readonly long deadline = Stopwatch.GetTimestamp() + (long)(length.TotalSeconds * Stopwatch.Frequency);

    // Rows that are not final are gone through after each step, so a step must add as many.
    readonly long mostRows = 2 * notices.RowsWaiting + FewestRows;

    public static TimeSpan UsualLength => TimeSpan.FromMilliseconds(100);

    public bool HasTimeLeft => Stopwatch.GetTimestamp() < deadline && notices.RowsWaiting < mostRows;
}
