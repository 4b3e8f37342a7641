using Pdes.Fitting;

namespace Pdes.Bursts;

/// <summary>E exp(theta cells) for one source over a time.</summary>
interface IOutlook
{
    SourceKind Kind { get; }

    /// <summary>The logarithm of the value, for a source in its steady state.</summary>
    double LogMoment(double theta);

    /// <summary>The logarithm of the value from each state, less that of the steady one.</summary>
    SourceWorth Worth(double theta);
}

/// <summary>A fitted source of a queue, with what its states send.</summary>
sealed class FittedKind
{
    /// <param name="sizes">Null if they do not follow the rows.</param>
    public FittedKind(FittedSource source, long[]? sizes, Func<Amount, SizeLaw> lawOf)
    {
        (Source, Sizes) = (source, sizes);
        BurstFit fit = source.Fit;
        States = [.. Enumerable.Range(0, fit.States).Select(StateOf)];

        FittedState StateOf(int state)
        {
            double[] gaps = [.. fit.EachRowOf(state).Select(row => (double)source.GapOf(row))];
            double mean = Math.Max(gaps.Average(), 1e-3 * source.Gap.MeanTicks);
            double variability = gaps.Average(gap => (gap - mean) * (gap - mean)) / (mean * mean);
            IEnumerable<double>? own = sizes?[fit.RowsOf(state)].Select(size => (double)size);
            return new(1 / mean, Math.Clamp(variability, 0.05, 1), fit.Visits[state] * mean)
            {
                Sizes = own is null ? null : lawOf(new(Distribution.Empirical(own))),
            };
        }
    }

    public FittedSource Source { get; }

    /// <summary>By row.</summary>
    public long[]? Sizes { get; }

    public FittedState[] States { get; }
}

/// <param name="Rate">Its arrivals per tick.</param>
/// <param name="Variability">That of its gaps, where 1 is Poisson's.</param>
/// <param name="Time">That spent in it, on any scale.</param>
sealed record FittedState(double Rate, double Variability, double Time)
{
    public SizeLaw? Sizes { get; init; }
}

/// <summary>That of a fitted source, taken for a chain in continuous time. It only guides the splitting.</summary>
sealed class FittedOutlook(SourceKind kind, double time) : IOutlook
{
    // How many moves one step may hold, on average.
    const double MostPerStep = 1 / 64.0;

    readonly FittedState[] states = kind.Fit!.States;
    readonly double[][] moves = kind.Fit.Source.Fit.Moves;

    public SourceKind Kind => kind;

    public double LogMoment(double theta)
    {
        (double[] values, double logScale) = Solve(theta);
        return logScale + Log(Steady(values));
    }

    public SourceWorth Worth(double theta)
    {
        double[] values = Solve(theta).Values;
        double[] worths = Array.ConvertAll(values, value => Log(value) - Log(Steady(values)));
        double SquareOfJump(int from, int to) => Math.Min(1, (worths[to] - worths[from]) * (worths[to] - worths[from]));
        double JumpsFrom(int from) => moves[from].Select((chance, to) => chance * SquareOfJump(from, to)).Sum();
        return new(
            worths, variancePerTick: 2 * Steady([.. states.Select((state, from) => state.Rate * JumpsFrom(from))]));
    }

    static double Log(double value) => PortableMath.Log(Math.Max(value, 1e-280));

    double Steady(double[] values) =>
        states.Zip(values, (state, value) => state.Time * value).Sum() / states.Sum(state => state.Time);

    (double[] Values, double LogScale) Solve(double theta)
    {
        double[][] rates = [.. states.Select((state, from) => RatesFrom(from, state, theta))];
        double fastest = rates.Max(row => row.Sum(Math.Abs));
        int squarings = Math.Clamp(Math.ILogB(1 + fastest * time / MostPerStep) + 1, 0, 200);
        double step = Math.ScaleB(time, -squarings);
        double[] StepFrom(double[] row, int from) => [.. row.Select((rate, to) => rate * step + (to == from ? 1 : 0))];
        (double[][] power, double logScale) = Matrices.Power([.. rates.Select(StepFrom)], squarings);
        return (Array.ConvertAll(power, row => row.Sum()), logScale);
    }

    double[] RatesFrom(int from, FittedState state, double theta)
    {
        double perArrival = Math.Min(30, kind.Intensity * ((state.Sizes ?? kind.Sizes)?.LogMoment(theta) ?? theta));
        double[] rates = Array.ConvertAll(moves[from], chance => state.Rate * chance * PortableMath.Exp(perArrival));
        double stays = moves[from][from];
        double growth = (PortableMath.Exp(state.Variability * perArrival) - 1) / state.Variability;
        rates[from] = state.Rate * (stays * growth - (1 - stays));
        return rates;
    }
}
