namespace Pdes.Models.Queueing.Operations;

/// <summary>Steps of time that repeat from time 0.</summary>
/// <param name="ends">In the scenario's unit. They are decimal, so that those of two cycles can be compared.</param>
sealed class Cycle(decimal[] ends)
{
    /// <summary>Of a step, so that a decimal holds its end.</summary>
    public const double Shortest = 1e-20, Longest = 1e20;

    long[] ticks = [];

    public IReadOnlyList<decimal> Ends => ends;

    public int Count => ends.Length;

    public long LengthInTicks { get; private set; }

    /// <summary>The step that holds time 0.</summary>
    public Step First => new(0, ticks[0]);

    public static Cycle Even(decimal every, int steps) =>
        new([.. Enumerable.Range(1, steps).Select(step => every * step)]);

    /// <summary>Each step gets at least one tick.</summary>
    public void Bind(TimeScale time)
    {
        ticks = new long[ends.Length];
        LengthInTicks = 0;
        for (int step = 0; step < ends.Length; step++)
        {
            ticks[step] = Math.Max(1, time.ToTicks((double)ends[step]) - LengthInTicks);
            LengthInTicks += ticks[step];
        }
    }

    public long TicksOf(int step) => ticks[step];

    [MethodImpl(AggressiveInlining)]
    public Step After(Step step)
    {
        int next = step.Index + 1 == ticks.Length ? 0 : step.Index + 1;
        return new(next, step.End + ticks[next]);
    }

    /// <summary>The step that holds a time, from one that has ended by then.</summary>
    public Step Holding(long time, Step past)
    {
        Step step = past with { End = past.End + (time - past.End) / LengthInTicks * LengthInTicks };
        while (step.End <= time) step = After(step);
        return step;
    }
}

/// <summary>A step of a cycle, and the time at which this turn of it ends.</summary>
readonly record struct Step(int Index, long End)
{
    public static Step Endless => new(0, long.MaxValue);
}

/// <summary>What becomes of the servers that are busy when their shift ends.</summary>
enum ShiftEnding
{
    /// <summary>They count towards the next shift. Those beyond its count finish their jobs and leave.</summary>
    Overtime,

    /// <summary>The same, but those beyond its count send their jobs back to the line.</summary>
    Interruption,

    /// <summary>All finish their jobs and leave, beside a whole new shift.</summary>
    Handover,
}

sealed record Shifts(Cycle Cycle, int[] Counts, ShiftEnding Ending);
