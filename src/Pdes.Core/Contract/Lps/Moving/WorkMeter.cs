using System.Diagnostics;

namespace Pdes.Contract;

/// <summary>What the ranks did in a stretch of wall time. Times are in nanoseconds.</summary>
/// <param name="Own">This rank's work.</param>
/// <param name="Ticks">The model time that went by.</param>
readonly record struct Period(long Wall, long Own, long Mean, long OwnEvents, long Events, long Ticks);

/// <summary>Measures each rank's work, which is the time that it does not spend waiting.</summary>
sealed class WorkMeter(ITransport transport)
{
    // Where ranks share cores, time says more about the scheduler than about the work, so events stand in for it.
    readonly bool countsEvents = !transport.Least<OnAllRanks>(!transport.IsCrowded);

    Reading? start;

    /// <summary>Forgets the period so far.</summary>
    public void Reset() => start = null;

    /// <summary>Collective. Ends the period and begins the next, once it has lasted long enough.</summary>
    public Period? TryEndPeriod(RankKernel kernel, long doneBefore, long leastWall)
    {
        var now = new Reading(Stopwatch.GetTimestamp(), TimeSheet.SecondsIn(TimeSheet.OfThread.Waiting), kernel.Executed, doneBefore);
        Reading then = start ?? now;
        start = then;
        long wall = (long)Stopwatch.GetElapsedTime(then.Timestamp, now.Timestamp).TotalNanoseconds;
        long work = Math.Max(0, wall - (long)(1e9 * (now.WaitedSeconds - then.WaitedSeconds)));
        long events = now.Executed - then.Executed;
        Sums all = transport.Sum(new Sums(wall, work, events));
        long meanWall = all.Wall / transport.Size;
        if (meanWall < leastWall || all.Events == 0) return null;

        start = now;
        long own = countsEvents ? (long)((double)all.Work * events / all.Events) : work;
        return new(meanWall, own, all.Work / transport.Size, events, all.Events, doneBefore - then.DoneBefore);
    }

    readonly record struct Reading(long Timestamp, double WaitedSeconds, long Executed, long DoneBefore);

    readonly record struct Sums(long Wall, long Work, long Events);
}
