using Pdes.Randomness;
using Pdes.Transport;

namespace Pdes.Engines.Splitting;

/// <summary>
/// The likeliest way for a backlog to cross a band, by the Chernoff bound of effective-bandwidth theory: over a time T
/// the chance is near exp(-J), with J the most over theta of theta (band + T) / service - log E exp(theta cells). The
/// T with the least J gives the importance: theta for each cell of backlog, and for each source the logarithm of
/// E exp(theta cells) from where it stands.
/// </summary>
sealed class Tilt
{
    const int SearchSteps = 14, WorseTimesInARow = 3;
    const double MostTheta = 8, MostExponent = 200, ThetaRange = 1e4;

    // How much the importance may change in a stage, through cells, draining and changes of period.
    const double CellsChange = 0.7, DrainChange = 1.5, SwitchVariance = 0.5;

    readonly SourceKind[] kinds;
    readonly SourceWorth[] worths;

    Tilt(long from, long to, SourceKind[] kinds, long service, double theta, double time)
    {
        From = from;
        To = to;
        this.kinds = kinds;
        PerTick = theta / service;
        worths = Array.ConvertAll(kinds, kind => kind.Rule.MostWait >= to && kind.On is not null
            ? new SourceOutlook(kind, time, kinds.Length).Worth(theta)
            : SourceWorth.None);

        double variancePerTick = kinds.Zip(worths, (kind, worth) => kind.Count * worth.VariancePerTick).Sum();
        StageCells = (int)Math.Clamp(CellsChange / theta, 1, 1024);
        double stageTicks = Math.Min(DrainChange / PerTick, SwitchVariance / variancePerTick);
        StageTicks = (long)Math.Clamp(stageTicks, service, TimeScale.MaxTicks);
    }

    public long From { get; }

    public long To { get; }

    public long Width => Math.Max(1, To - From);

    /// <summary>The importance of a tick of backlog.</summary>
    public double PerTick { get; }

    public int StageCells { get; }

    public long StageTicks { get; }

    public static Tilt Between(long from, long to, SourceKind[] kinds, long service)
    {
        SourceKind[] admitted = Array.FindAll(kinds, kind => kind.Rule.MostWait >= to);
        double width = to - from + service;
        double mostTheta = Math.Min(MostTheta, MostExponent * service / width);
        (double Exponent, double Theta, double Time) best = (double.PositiveInfinity, 0, 0);
        int worseInARow = 0;
        for (double time = width / 64; worseInARow < WorseTimesInARow && time < TimeScale.MaxTicks; time *= 2)
        {
            SourceOutlook[] outlooks = Array.ConvertAll(admitted, kind => new SourceOutlook(kind, time, kinds.Length));
            double room = (width + time) / service;
            (double theta, double exponent) = Maximise(
                theta => theta * room - outlooks.Sum(outlook => outlook.Kind.Count * outlook.LogMoment(theta)),
                mostTheta);

            // Where even the largest theta is too small, that time is out of reach and the search must go on.
            bool isReachable = theta < 0.9 * mostTheta;
            bool isStillOutOfReach = !isReachable && best.Theta >= 0.9 * mostTheta && time < 64 * width;
            bool isBetter = exponent < best.Exponent || isStillOutOfReach;
            worseInARow = isBetter ? 0 : worseInARow + 1;
            if (isBetter) best = (exponent, theta, time);
            if (exponent < 1) break;
        }

        return new(from, to, kinds, service, best.Theta, best.Time);
    }

    [MethodImpl(AggressiveInlining)]
    public double OfSources(QueueState state, long now)
    {
        double sum = 0;
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            if (!kinds[kind].IsCounted) continue;
            int on = state.OnCounts[kind];
            sum += on * worths[kind].Fresh(isOn: true) + (kinds[kind].Count - on) * worths[kind].Fresh(isOn: false);
        }

        foreach (ref readonly SourceClock clock in state.Clocks.All.AsSpan())
            sum += worths[clock.Kind].At(clock.IsOn, now - clock.PeriodStart);
        return sum;
    }

    /// <summary>By golden section, on a logarithmic scale. The function must have one peak.</summary>
    static (double At, double Value) Maximise(Func<double, double> function, double most)
    {
        const double Section = 0.381966;
        double high = PortableMath.Log(most);
        double low = high - PortableMath.Log(ThetaRange);
        double inner = low + Section * (high - low);
        double value = function(PortableMath.Exp(inner));
        for (int step = 0; step < SearchSteps; step++)
        {
            bool triesAbove = high - inner > inner - low;
            double trial = inner + Section * ((triesAbove ? high : low) - inner);
            double trialValue = function(PortableMath.Exp(trial));
            bool isBetter = trialValue > value;
            double dropped = isBetter ? inner : trial;
            if (isBetter == triesAbove) low = dropped;
            else high = dropped;
            if (isBetter) (inner, value) = (trial, trialValue);
        }

        return (PortableMath.Exp(inner), value);
    }
}
