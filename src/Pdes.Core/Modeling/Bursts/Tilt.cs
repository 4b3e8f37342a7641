namespace Pdes.Bursts;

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

    // Near the end of the band little of T is left. That matters where T is no longer than a few bursts, and then each
    // of these shares of it has a prospect of its own.
    const double MostBurstsInShortTime = 2;
    static readonly double[] SharesLeft = [1, 1 / 2.0, 1 / 4.0, 1 / 8.0, 1 / 16.0, 0];

    readonly Prospect[] prospects;

    Tilt(long from, long to, SourceKind[] kinds, long service, double theta, double time)
    {
        From = from;
        To = to;
        PerTick = theta / service;
        bool isShort = Array.Exists(kinds, kind => time <= MostBurstsInShortTime * kind.On?.MeanTicks);
        double[] shares = isShort ? SharesLeft : [1];
        prospects = Array.ConvertAll(shares, share => new Prospect(kinds, to, service, theta, share * time));

        double variancePerTick = prospects[0].VariancePerTick;
        StageCells = (int)Math.Clamp(CellsChange / theta, 1, 1024);
        double stageTicks = Math.Min(DrainChange / PerTick, SwitchVariance / variancePerTick);
        StageTicks = (long)Math.Clamp(stageTicks, service, TimeScale.MaxTicks);
    }

    public long From { get; }

    public long To { get; }

    public long Width => Math.Max(1, To - From);

    /// <summary>The importance of a tick of backlog.</summary>
    public double PerTick { get; }

    /// <summary>The J of the bound.</summary>
    public double Exponent { get; private init; }

    public Prospect AtStart => prospects[0];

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
            IOutlook[] outlooks = Array.ConvertAll(admitted, kind => kind.OutlookOver(time, kinds.Length));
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

        return new(from, to, kinds, service, best.Theta, best.Time) { Exponent = best.Exponent };
    }

    /// <summary>At the start of the band.</summary>
    [MethodImpl(AggressiveInlining)]
    public double OfSources(QueueState state, long now) => prospects[0].Of(state, now);

    /// <param name="progress">Through the band, from 0 to 1.</param>
    [MethodImpl(AggressiveInlining)]
    public double OfSources(QueueState state, long now, double progress)
    {
        if (prospects.Length == 1) return OfSources(state, now);
        double left = 1 - progress;
        int shorter = 1;
        while (SharesLeft[shorter] > left) shorter++;
        double ofShorter = prospects[shorter].Of(state, now);
        double share = (left - SharesLeft[shorter]) / (SharesLeft[shorter - 1] - SharesLeft[shorter]);
        return ofShorter + share * (prospects[shorter - 1].Of(state, now) - ofShorter);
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
