namespace Pdes.Bursts;

/// <summary>
/// What the sources promise over some time: the logarithm of E exp(theta (cells - services)) from where they stand.
/// </summary>
sealed class Prospect
{
    readonly SourceKind[] kinds;
    readonly SourceWorth[] worths;
    readonly double ofSteadyState;

    /// <param name="limit">The sources that are shut out below this wait promise nothing.</param>
    public Prospect(SourceKind[] kinds, long limit, long service, double theta, double time)
    {
        this.kinds = kinds;
        worths = Array.ConvertAll(kinds, _ => SourceWorth.None);
        ofSteadyState = -theta * time / service;
        foreach ((int index, SourceKind kind) in kinds.Index())
        {
            if (time == 0 || kind.Rule.MostWait < limit) continue;
            IOutlook outlook = kind.OutlookOver(time, kinds.Length);
            ofSteadyState += kind.Count * outlook.LogMoment(theta);
            if (kind is not { On: null, Fit: null }) worths[index] = outlook.Worth(theta);
        }
    }

    /// <summary>How fast changes of period make it wander.</summary>
    public double VariancePerTick => kinds.Zip(worths, (kind, worth) => kind.Count * worth.VariancePerTick).Sum();

    /// <summary>What one source adds.</summary>
    public SourceWorth WorthOf(int kind) => worths[kind];

    [MethodImpl(AggressiveInlining)]
    public double Of(QueueState state, long now)
    {
        double sum = ofSteadyState;
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            if (!kinds[kind].IsCounted) continue;
            int on = state.OnCounts[kind];
            sum += on * worths[kind].Fresh(isOn: true) + (kinds[kind].Count - on) * worths[kind].Fresh(isOn: false);
        }

        foreach (ref readonly SourceClock clock in state.Clocks.All.AsSpan())
        {
            SourceWorth worth = worths[clock.Kind];
            sum += kinds[clock.Kind].Fit is { } fit
                ? worth.InState(fit.Source.Fit.StateOf(clock.Row))
                : worth.At(clock.IsOn, now - clock.PeriodStart);
        }

        return sum;
    }
}
