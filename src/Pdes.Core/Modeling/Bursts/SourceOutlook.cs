namespace Pdes.Bursts;

/// <summary>
/// E exp(theta cells) for one source over a time, from the renewal equations of its periods on a grid. It only guides
/// the splitting, so a few per cent of error do no harm.
/// </summary>
sealed class SourceOutlook : IOutlook
{
    const int FewestSteps = 8, MostSteps = 128, PointsPerStep = 4;
    const double StepsPerPeriod = 3, MostPeriodsPerStep = 2, AgeFactor = 1.25, Tiny = 1e-280;

    readonly double time;
    readonly double variability;
    readonly double step;
    readonly int steps;

    // The chance that a fresh period lasts more than each number of steps.
    readonly double[] onTail = [];
    readonly double[] offTail = [];

    // The same for what is left of the period that a random instant falls in.
    readonly double[] steadyOnTail = [];
    readonly double[] steadyOffTail = [];

    // By the steps left, the value from the start of a period. All are divided by that of a source that stays on.
    readonly double[] fromOn = [];
    readonly double[] fromOff = [];

    // What so many steps of being off cost, on that scale.
    readonly double[] silence = [];

    /// <param name="kindCount">The more kinds, the coarser the grid, to keep the set-up short.</param>
    public SourceOutlook(SourceKind kind, double time, int kindCount)
    {
        Kind = kind;
        this.time = time;

        // Over less than a gap, any cells look like Poisson ones.
        double ofGaps = Math.Min(kind.Gap.Distribution.SquaredCv, 10);
        variability = Math.Max(1e-3, ofGaps + (1 - ofGaps) * PortableMath.Exp(-time / kind.Gap.MeanTicks));
        if (kind is not { On: { } on, Off: { } off }) return;

        // Past the grid, growth is taken to go on at its last rate. A heavy tail has none, and gets longer steps.
        double period = off.MeanTicks > 0 ? Math.Min(on.MeanTicks, off.MeanTicks) : on.MeanTicks;
        double mostSteps = Math.Clamp(2 * MostSteps / Math.Sqrt(kindCount), FewestSteps, MostSteps);
        steps = (int)Math.Clamp(Math.Ceiling(time / period * StepsPerPeriod), FewestSteps, mostSteps);
        double periodsPerStep = on.Distribution.HasHeavyTail ? MostPeriodsPerStep : 1 / StepsPerPeriod;
        step = Math.Min(time / steps, period * periodsPerStep);
        onTail = TailAt(on, age: 0)!;
        offTail = TailAt(off, age: 0)!;
        steadyOnTail = SteadyTail(on, onTail);
        steadyOffTail = SteadyTail(off, offTail);
        fromOn = new double[steps + 1];
        fromOff = new double[steps + 1];
        silence = new double[steps + 1];
    }

    public SourceKind Kind { get; }

    public double LogMoment(double theta)
    {
        double growth = GrowthWhileOn(theta);
        if (Kind.On is null) return growth * time;
        Solve(growth);
        int earlier = steps * 3 / 4;
        double atEnd = Log(Steady(steps));
        double slope = (atEnd - Log(Steady(earlier))) / ((steps - earlier) * step);
        return growth * time + atEnd + slope * (time - steps * step);
    }

    public SourceWorth Worth(double theta)
    {
        Solve(GrowthWhileOn(theta));
        double steady = Log(Steady(steps));
        return new(Kind.On!, Kind.Off!, (isOn, age) =>
        {
            if (TailAt(isOn ? Kind.On! : Kind.Off!, age) is not { } tail) return null;
            return Log(isOn ? WhileOn(tail, steps) : WhileOff(tail, steps)) - steady;
        });
    }

    static double Log(double value) => PortableMath.Log(Math.Max(value, Tiny));

    /// <summary>Exact for gamma gaps over a long time.</summary>
    double GrowthWhileOn(double theta)
    {
        double perArrival = Kind.Sizes?.LogMoment(theta) ?? theta;
        return Kind.Rate * (PortableMath.Exp(variability * perArrival) - 1) / variability;
    }

    [MethodImpl(AggressiveOptimization)]
    void Solve(double growth)
    {
        for (int length = 0; length <= steps; length++) silence[length] = PortableMath.Exp(-growth * step * length);
        double instantOn = 1 - onTail[0];
        double instantOff = 1 - offTail[0];
        for (int left = 1; left <= steps; left++)
        {
            // A period of no steps leads to the other value at this very step, so the two are solved together.
            fromOn[left] = 0;
            fromOff[left] = 0;
            double on = WhileOn(onTail, left);
            double off = WhileOff(offTail, left);
            fromOn[left] = (on + instantOn * off) / Math.Max(1 - instantOn * instantOff, Tiny);
            fromOff[left] = off + instantOff * fromOn[left];
        }
    }

    /// <param name="tail">Of what is left of the period.</param>
    [MethodImpl(AggressiveOptimization)]
    double WhileOn(double[] tail, int left)
    {
        double value = tail[left - 1] + (1 - tail[0]) * fromOff[left];
        for (int length = 1; length < left; length++)
            value += (tail[length - 1] - tail[length]) * fromOff[left - length];
        return value;
    }

    /// <inheritdoc cref="WhileOn"/>
    [MethodImpl(AggressiveOptimization)]
    double WhileOff(double[] tail, int left)
    {
        double value = tail[left - 1] * silence[left] + (1 - tail[0]) * fromOn[left];
        for (int length = 1; length < left; length++)
            value += (tail[length - 1] - tail[length]) * silence[length] * fromOn[left - length];
        return value;
    }

    double Steady(int left)
    {
        double on = Kind.On!.MeanTicks;
        double off = Kind.Off!.MeanTicks;
        double whileOff = off > 0 ? WhileOff(steadyOffTail, left) : 0;
        return (on * WhileOn(steadyOnTail, left) + off * whileOff) / (on + off);
    }

    /// <summary>
    /// Summed from the far end, as an error left over there would pass for a period that never ends.
    /// </summary>
    double[] SteadyTail(Duration period, double[] tail)
    {
        double area = 0;
        for (double age = steps * step; age < TimeScale.MaxTicks; age *= AgeFactor)
            area += period.Tail.Survival(age * (1 + AgeFactor) / 2) * age * (AgeFactor - 1);

        double[] steady = new double[steps];
        for (int length = steps - 1; length >= 0; length--)
        {
            steady[length] = area + tail[length] * step / 2;
            area += tail[length] * step;
        }

        return Array.ConvertAll(steady, part => part / Math.Max(area, Tiny));
    }

    /// <summary>The mean of the survival over each step, which keeps the mean. Null if no period gets so old.</summary>
    double[]? TailAt(Duration period, double age)
    {
        double reached = age == 0 ? 1 : period.Tail.Survival(age);
        if (reached < 1e-100) return null;
        double[] tail = new double[steps];
        for (int point = 0; point < steps * PointsPerStep; point++)
        {
            double beyond = period.Tail.Survival(age + (point + 0.5) * step / PointsPerStep);
            tail[point / PointsPerStep] += Math.Min(1, beyond / reached) / PointsPerStep;
        }

        return tail;
    }
}
