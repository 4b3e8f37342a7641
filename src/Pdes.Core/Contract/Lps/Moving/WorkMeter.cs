namespace Pdes.Contract;

/// <summary>
/// What the ranks in use did in a stretch of wall time. Times are in nanoseconds, and <em>work</em> is the time that a
/// rank does not spend waiting. All ranks hold the same values, but for those that are called their own.
/// </summary>
sealed record Period
{
    public required long Wall { get; init; }

    /// <summary>The model time that went by.</summary>
    public required long Ticks { get; init; }

    public required long OwnWork { get; init; }

    public required long MeanWork { get; init; }

    /// <summary>How much more work than the mean the busiest rank had.</summary>
    public required long Delay { get; init; }

    public required long OwnEvents { get; init; }

    /// <summary>Those that were run, whether or not they were undone.</summary>
    public required long Events { get; init; }

    public required long Committed { get; init; }

    public required long RemoteEvents { get; init; }

    /// <summary>The work for an event, without the messages and the extra work.</summary>
    public required double EventNanoseconds { get; init; }

    /// <summary>What a move would take now.</summary>
    public required long MoveCost { get; init; }

    /// <summary>What the rest of the run would take at this pace.</summary>
    public required double WallLeft { get; init; }
}

/// <summary>Cuts a run into periods that are long enough to judge it by.</summary>
sealed class WorkMeter(ITransport transport)
{
    const long LeastPeriod = 20_000_000;

    // Where ranks share cores, time says more about the scheduler than about the work, so events stand in for it.
    readonly bool countsEvents = !transport.Least<OnAllRanks>(!transport.IsCrowded);
    (TimeSheet Sheet, Situation Situation)? start;

    /// <summary>Forgets the period so far.</summary>
    public void Reset() => start = null;

    /// <summary>Collective. Ends the period and begins the next, once it has lasted long enough.</summary>
    public Period? TryEndPeriod(Situation now, long ownMoveCost)
    {
        TimeSheet sheet = TimeSheet.Now;
        start ??= (sheet, now);
        Situation then = start.Value.Situation;
        int ranks = now.Arrangement.Ranks;
        TimeSheet spent = sheet - start.Value.Sheet;
        Sums own = transport.Rank < ranks ? Sums.Between(then.Figures, now.Figures, spent) : default;
        Sums all = transport.Sum(own);
        long wall = all.Wall / ranks;
        if (wall < LeastPeriod || all.Committed <= 0) return null;

        start = (sheet, now);
        long work = countsEvents ? (long)((double)all.Work * own.Events / all.Events) : own.Work;
        Peaks most = transport.Least(new Peaks(work, ownMoveCost));
        long ticks = Math.Max(1, now.DoneBefore - then.DoneBefore);
        return new()
        {
            Wall = wall,
            Ticks = ticks,
            OwnWork = work,
            MeanWork = all.Work / ranks,
            Delay = most.Work - all.Work / ranks,
            OwnEvents = own.Events,
            Events = all.Events,
            Committed = all.Committed,
            RemoteEvents = all.RemoteEvents,
            EventNanoseconds = Math.Max(1, (double)all.OnEvents / all.Events),
            MoveCost = most.MoveCost,
            WallLeft = (double)wall * (now.Kernel.End - now.DoneBefore) / ticks,
        };
    }

    readonly record struct Sums(long Wall, long Work, long OnEvents, long Events, long Committed, long RemoteEvents)
    {
        public static Sums Between(Figures then, Figures now, TimeSheet spent) => new(
            TimeSheet.NanosecondsIn(spent.Elapsed),
            TimeSheet.NanosecondsIn(spent.Busy),
            TimeSheet.NanosecondsIn(spent.OnEvents),
            now.EventsRun - then.EventsRun,
            now[Figure.Events] - then[Figure.Events],
            now[Figure.RemoteEvents] - then[Figure.RemoteEvents]);
    }

    readonly record struct Peaks(Greatest Work, Greatest MoveCost);
}
