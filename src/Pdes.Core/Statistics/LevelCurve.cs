using System.Buffers;

namespace Pdes.Statistics;

/// <summary>The tallies behind a level. Its integral is worked out from the other two as a run ends.</summary>
/// <param name="Moments">Each change times its time.</param>
/// <param name="Every">The model time between the points of its curve; null to choose it.</param>
sealed record LevelPlan(Tally Integral, Tally Changes, Tally Moments, double? Every);

/// <summary>
/// A level's changes between evenly spaced times, from time 0. The spacing grows tenfold whenever there would be too
/// many, so it depends on the time reached and on nothing else.
/// </summary>
sealed class LevelCurve(LevelPlan plan, TimeScale time)
{
    const int MostChosenPoints = 2000, MostAskedPoints = 100_000, Growth = 10;

    readonly int mostPoints = plan.Every is null ? MostChosenPoints : MostAskedPoints;
    long step = plan.Every is { } every ? Math.Max(1, time.ToTicks(every)) : 1;

    // Item n has those after point n - 1, and not after point n.
    long[] changes = [];

    public LevelPlan Plan => plan;

    /// <summary>The level as the warm-up ends.</summary>
    public long AfterWarmup { get; set; }

    public LevelCurve Blank() => new(plan, time);

    [MethodImpl(AggressiveInlining)]
    public void Add(long at, long change)
    {
        if (PointAfter(at) >= changes.Length) Cover(at);
        changes[PointAfter(at)] += change;
    }

    /// <summary>Adds <paramref name="other"/>, whose spacing it may widen.</summary>
    public void Absorb(LevelCurve other)
    {
        while (step < other.step) Widen();
        while (other.step < step) other.Widen();
        if (changes.Length < other.changes.Length) Array.Resize(ref changes, other.changes.Length);
        for (int point = 0; point < other.changes.Length; point++) changes[point] += other.changes[point];
        AfterWarmup += other.AfterWarmup;
    }

    /// <summary>The last point is at <paramref name="end"/>.</summary>
    /// <param name="paths">How many runs are summed here.</param>
    public (double Time, double Value)[] Points(long end, long paths)
    {
        Cover(end);
        var points = new (double, double)[PointAfter(end) + 1];
        long level = 0;
        for (int point = 0; point < points.Length; point++)
        {
            level += changes[point];
            points[point] = (time.ToTime(Math.Min(point * step, end)), (double)level / paths);
        }

        return points;
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(step);
        writer.Write(AfterWarmup);
        writer.Write(MemoryMarshal.AsBytes(changes.AsSpan().TrimEnd(0)));
    }

    public void Absorb(ref MessagePackReader reader) => Absorb(new LevelCurve(plan, time)
    {
        step = reader.ReadInt64(),
        AfterWarmup = reader.ReadInt64(),
        changes = MemoryMarshal.Cast<byte, long>(reader.ReadBytes()!.Value.ToArray()).ToArray(),
    });

    [MethodImpl(AggressiveInlining)]
    long PointAfter(long at) => (at + step - 1) / step;

    [MethodImpl(NoInlining)]
    void Cover(long at)
    {
        while (PointAfter(at) > mostPoints) Widen();
        int needed = (int)PointAfter(at) + 1;
        if (needed > changes.Length) Array.Resize(ref changes, Math.Min(2 * needed, mostPoints + 1));
    }

    void Widen()
    {
        for (int point = 2; point < changes.Length; point++)
        {
            long change = changes[point];
            changes[point] = 0;
            changes[(point + Growth - 1) / Growth] += change;
        }

        step *= Growth;
    }
}
