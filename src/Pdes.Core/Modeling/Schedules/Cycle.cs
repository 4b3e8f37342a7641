namespace Pdes.Schedules;

/// <summary>Steps of time that repeat from time 0.</summary>
/// <param name="ends">In the scenario's unit. They are decimal, so that those of two cycles can be compared.</param>
public sealed class Cycle(decimal[] ends)
{
    long[] ticks = [];

    public IReadOnlyList<decimal> Ends => ends;

    public int Count => ends.Length;

    public long LengthInTicks { get; private set; }

    /// <summary>The step that holds time 0.</summary>
    public Step First => new(0, ticks[0]);

    /// <summary>Reads <c>every</c> or <c>until</c> from a table that has a value for each of so many steps.</summary>
    /// <param name="values">The key of those values.</param>
    public static Cycle Read(ScenarioKeys table, string values, int steps) => CycleKeys.Read(table, values, steps);

    /// <summary>Call it in <see cref="Model.Prepare"/>. Each step gets at least one tick.</summary>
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

    internal long TicksOf(int step) => ticks[step];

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
public readonly record struct Step(int Index, long End)
{
    public static Step Endless => new(0, long.MaxValue);
}
