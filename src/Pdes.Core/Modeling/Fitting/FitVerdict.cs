using static Pdes.Wording.Numerals;

namespace Pdes.Fitting;

/// <summary>
/// What a run with a fitted source may claim: how much wider its intervals are, and whether they hold.
/// </summary>
sealed class FitVerdict
{
    const double Reach = 1.96;

    // A buffer that is found from the fit is uncertain by about as much as the slope.
    const double MostErrorOfSlope = 0.09, MostAllowance = 0.5;

    // One long burst can give a rare state a life of its own, and the fit too thick a tail.
    const double MostErrorOfRareStates = 0.065;

    readonly FittedSource source;
    readonly FitQueue queue;
    readonly FitTrial trial;
    readonly SlopeDoubt slope;

    public FitVerdict(FittedSource source, FitQueue queue)
    {
        (this.source, this.queue) = (source, queue);
        trial = new(source, queue);
        SlopeDoubt own = Extrapolates ? new TailSlope(source.Fit).DoubtAt(trial.Load) : default;
        slope = own with { Error = Math.Max(own.Error, trial.VariationOfLoad) };
    }

    public bool IsDoubtful => Miss is not null || IsTooFar;

    /// <summary>The losses of the replay and of the fit, by capacity.</summary>
    public FitRung[] Losses => [.. trial.Rungs.Where(rung => rung.HasLosses).OrderBy(rung => rung.Capacity)];

    FitRung Own => trial.Rungs[0];

    bool IsAlone => queue.Load is null;

    /// <summary>Whether the loss is one that the replay cannot show.</summary>
    bool Extrapolates => queue.Capacity is not null && !(IsAlone && Own.HasLosses);

    /// <summary>The share by which the slope may be too steep.</summary>
    double Allowance => Math.Max(Reach * slope.Error, slope.Excess);

    bool IsTooFar => Extrapolates && (slope.Error > MostError || Allowance > MostAllowance);

    double MostError =>
        slope.RestsOnRareStates && Reach * slope.Error > slope.Excess ? MostErrorOfRareStates : MostErrorOfSlope;

    FitRung? Miss => IsAlone && Own.HasLosses
        ? Own.Differs ? Own : null
        : Array.Find(trial.Rungs, rung => (rung.HasLosses || rung.Capacity is null) && rung.Disproves);

    /// <summary>Adds the fit's own error to that of the run, as a factor.</summary>
    public Estimate Widened(string metric, Estimate estimate)
    {
        if (estimate is not { Value: > 0 and var value, Low: { } low, High: { } high }) return estimate;
        (double down, double up) = MetricNames.IsLoss(metric) ? ReachOfLoss(value)
            : MetricNames.IsRate(metric) ? ReachOf(trial.VariationOfLoad, ratio: 1)
            : ReachOf(Own.VariationOfWait, IsAlone ? Own.RatioOfWait : 1);
        double wideLow = low > 0 ? value / Factor(PortableMath.Log(value / low), down) : low;
        return estimate.Widened(low - wideLow, value * Factor(PortableMath.Log(high / value), up) - high);
    }

    /// <param name="loss">That of the run, if it has one.</param>
    public IEnumerable<string> Notes(double? loss)
    {
        string file = source.File;
        string where = IsAlone ? "" : $"Alone at a load of {Roughly(trial.Load)}, ";
        string fitted =
            $"{file}: a chain of {source.Fit.States} state{(source.Fit.States == 1 ? "" : "s")} was fitted to it.";
        yield return $"{fitted} {where}{Compared(startsSentence: IsAlone)}";
        if (Extrapolates && loss > 0 && Losses is [.., var least] && least.OfReplay > 2 * loss)
        {
            string below = Roughly(least.OfReplay / loss.Value);
            string tooLow = Roughly(Factor(0, ReachOfLoss(loss.Value).Up));
            yield return $"{file}: the loss is an extrapolation, {below} times below the least that the replay can "
                + "check. It holds only if longer bursts are as rare as those in the trace suggest. "
                + $"The interval allows for a fit that is {tooLow} times too low.";
        }

        if (Miss is { } miss)
        {
            yield return $"Do not trust the figures of this run: the fit of {file} misses the replay, with "
                + $"{Beside(miss)}. Replay the trace, or fit a longer one that is alike throughout.";
        }
        else if (IsTooFar)
        {
            yield return $"Do not trust the figures of this run: {file} has too few long bursts for so rare a loss. "
                + $"A buffer that is found from it may be off by {Math.Min(100, 100 * Allowance):0}% or more. "
                + "Fit a longer trace.";
        }
    }

    /// <summary>How far the logarithm may be off, down and up.</summary>
    /// <param name="ratio">The replay's figure over the fit's. The truth may lie about either.</param>
    static (double Down, double Up) ReachOf(double variation, double ratio)
    {
        double reach = Reach * Math.Sqrt(PortableMath.Log(1 + variation * variation));
        double shift = PortableMath.Log(ratio);
        return (reach + Math.Max(0, -shift), reach + Math.Max(0, shift));
    }

    /// <summary>That of two independent reaches together.</summary>
    static double Factor(double one, double other) =>
        PortableMath.Exp(Math.Min(700, Math.Sqrt(one * one + other * other)));

    (double Down, double Up) ReachOfLoss(double loss)
    {
        if (!Extrapolates) return ReachOf(Own.Variation, IsAlone ? Own.Ratio : 1);

        // A wider interval is marked anyway, and would only send a search to absurd sizes.
        double logarithm = -PortableMath.Log(loss);
        return (
            Math.Min(Reach * slope.Error, MostAllowance) * logarithm, Math.Min(Allowance, MostAllowance) * logarithm);
    }

    string Compared(bool startsSentence)
    {
        FitRung[] rungs = queue.Capacity is null ? [Own] : Losses;
        if (rungs is []) return $"{(startsSentence ? "The" : "the")} replay loses too little to check it.";
        string what = queue.Capacity is null ? "mean wait" : "loss";
        return $"{(startsSentence ? "Its" : "its")} {what} is {string.Join("; ", rungs.Select(Beside))}.";
    }

    string Beside(FitRung rung)
    {
        double unit = rung.Capacity is null ? source.Gap.Time.Tick : 1;
        string room = rung.Capacity is { } capacity ? $" with room for {Count(capacity)}" : "";
        return $"{Roughly(rung.OfFit * unit)} against the replay's {Roughly(rung.OfReplay * unit)}{room}";
    }
}
