namespace Pdes.Schedules;

/// <summary>The rates of a Poisson stream, which change in a cycle.</summary>
public sealed class Rates
{
    readonly Cycle cycle;

    // Each rate over the highest.
    readonly double[] shares;

    // The ticks at the highest rate that bring as many arrivals as a whole cycle.
    double worthOfCycle;

    Rates(Cycle cycle, double[] shares, Duration gap)
    {
        this.cycle = cycle;
        this.shares = shares;
        Gap = gap;
    }

    public Cycle Cycle => cycle;

    /// <summary>Between arrivals at the highest rate.</summary>
    public Duration Gap { get; }

    /// <summary>Whether the scenario says what time they are per.</summary>
    public bool HasPer { get; private init; }

    /// <summary>The mean rate over the highest.</summary>
    public double MeanShare => worthOfCycle / cycle.LengthInTicks;

    /// <summary>Reads <c>rates</c>, <c>per</c> and the cycle from a table. Null if no rate is above 0.</summary>
    public static Rates? Read(ScenarioKeys table)
    {
        double[] rates = table.Numbers("rates", 0, 1e30);
        var cycle = Cycle.Read(table, "rates", rates.Length);
        double per = table.Has("per") ? table.PositiveTime("per") : 1;
        double highest = rates.Max();
        if (!double.IsFinite(per / highest)) return null;
        Duration gap = table.Define("rates", Distribution.Exponential(per / highest));
        return new(cycle, Array.ConvertAll(rates, rate => rate / highest), gap) { HasPer = table.Has("per") };
    }

    /// <summary>Call it in <see cref="Model.Prepare"/>.</summary>
    public void Bind(TimeScale time)
    {
        cycle.Bind(time);
        worthOfCycle = shares.Select((share, step) => share * cycle.TicksOf(step)).Sum();
    }

    /// <summary>The time of the next arrival, by stretching a gap that was drawn for the highest rate.</summary>
    /// <param name="step">That of <paramref name="time"/>. It becomes that of the arrival.</param>
    [MethodImpl(AggressiveInlining)]
    public long Next(long time, long gap, ref Step step)
    {
        double left = gap;
        if (left > worthOfCycle)
        {
            double cycles = Math.Floor(left / worthOfCycle);
            if (cycles * cycle.LengthInTicks >= TimeScale.MaxTicks) return TimeScale.MaxTicks;
            long skipped = (long)cycles * cycle.LengthInTicks;
            left = Math.Max(0, left - cycles * worthOfCycle);
            time += skipped;
            step = step with { End = step.End + skipped };
        }

        while (left >= shares[step.Index] * (step.End - time))
        {
            left -= shares[step.Index] * (step.End - time);
            time = step.End;
            if (time >= TimeScale.MaxTicks) return TimeScale.MaxTicks;
            step = cycle.After(step);
        }

        return Math.Min(time + (long)(left / shares[step.Index] + 0.5), step.End - 1);
    }
}
