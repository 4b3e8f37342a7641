namespace Pdes.Models.Queueing.Operations;

/// <summary>The services that a station has booked and not yet ended. No job starts before an earlier one.</summary>
struct Diary
{
    // Those that are under way at the latest start.
    Heap<Booking> latest;

    // Those that end before it, in the order of their ends.
    Line<Booking> earlier;

    long latestStart;
    Step shiftThen;

    public readonly int Count => latest.Count + earlier.Count;

    public void Open(Step firstShift) => shiftThen = firstShift;

    /// <summary>For going through all.</summary>
    public readonly Booking At(int index, ref Context<Memo> sim) =>
        index < earlier.Count ? earlier.At(index, ref sim) : latest.At(index - earlier.Count, ref sim);

    [MethodImpl(AggressiveInlining)]
    public readonly long FirstEnd(ref Context<Memo> sim)
    {
        if (earlier.Count > 0) return earlier.At(0, ref sim).End;
        return latest.Count > 0 ? latest.At(0, ref sim).End : long.MaxValue;
    }

    [MethodImpl(AggressiveInlining)]
    public Booking TakeFirst(ref Context<Memo> sim) =>
        earlier.Count > 0 ? earlier.TakeFirst(ref sim) : latest.TakeAt(0, ref sim);

    /// <summary>It must start now, or when <see cref="FindFreeServer"/> has said.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(in Booking booking, ref Context<Memo> sim) => latest.Add(booking, ref sim);

    /// <summary>The first time at which fewer servers hold a job than are on duty, and no earlier job waits.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public long FindFreeServer(Station station, ref Context<Memo> sim)
    {
        latestStart = Math.Max(latestStart, sim.Now);
        while (true)
        {
            if (shiftThen.End <= latestStart) shiftThen = station.Shifts!.Cycle.Holding(latestStart, shiftThen);
            while (latest.Count > 0 && latest.At(0, ref sim).End <= latestStart)
                earlier.Add(latest.TakeAt(0, ref sim), ref sim);
            if (latest.Count < station.OnDutyIn(shiftThen)) return latestStart;

            long nextEnd = latest.Count > 0 ? latest.At(0, ref sim).End : long.MaxValue;
            latestStart = latest.Count < station.Servers ? Math.Min(nextEnd, shiftThen.End) : nextEnd;
        }
    }
}
