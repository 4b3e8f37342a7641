namespace Pdes.Models.Queueing.Operations;

/// <summary>The rates of a Poisson stream, each as a share of the highest.</summary>
sealed class Rates(Cycle cycle, double[] shares)
{
    // The ticks at the highest rate that bring as many arrivals as a whole cycle.
    double worthOfCycle;

    public Cycle Cycle => cycle;

    /// <summary>Whether the scenario says what time they are per.</summary>
    public bool HasPer { get; init; }

    public double MeanShare => worthOfCycle / cycle.LengthInTicks;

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
