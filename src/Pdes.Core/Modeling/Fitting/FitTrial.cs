namespace Pdes.Fitting;

/// <summary>A loss or a mean wait of the replay, beside those of traces of its length that the fit has drawn.</summary>
/// <param name="Capacity">Null for the wait in an unlimited queue.</param>
sealed record FitRung(long? Capacity, QueueOutcome Replay, QueueOutcome[] Drawn)
{
    /// <summary>The losses of the replay that make a figure to hold a fit against.</summary>
    public const int FewestLosses = 30;

    // A little less than 2, as the run itself has noise too.
    const double MostRatio = 1.8;
    const int FewestEpisodes = 16;

    public double OfReplay => FigureOf(Replay);

    public double OfFit => Drawn.Average(FigureOf);

    /// <summary>How much the figure varies from one such trace to the next, over its mean.</summary>
    public double Variation => VariationOf(FigureOf);

    public double VariationOfWait => VariationOf(outcome => outcome.MeanWait);

    /// <summary>The replay's figure over the fit's; 1 if either is 0.</summary>
    public double Ratio => RatioOf(FigureOf);

    public double RatioOfWait => RatioOf(outcome => outcome.MeanWait);

    public bool HasLosses => Replay.LostArrivals >= FewestLosses;

    public bool Differs => OfFit > MostRatio * OfReplay || OfReplay > MostRatio * OfFit;

    /// <summary>Whether it differs by more than the few bursts behind the replay's figure can explain.</summary>
    public bool Disproves => Differs && (Replay.Episodes >= FewestEpisodes
        || OfReplay > MostRatio * Drawn.Max(FigureOf) || Drawn.Min(FigureOf) > MostRatio * OfReplay);

    double FigureOf(QueueOutcome outcome) => Capacity is null ? outcome.MeanWait : outcome.Loss;

    double RatioOf(Func<QueueOutcome, double> figure) =>
        figure(Replay) > 0 && Drawn.Average(figure) is > 0 and var mean ? figure(Replay) / mean : 1;

    double VariationOf(Func<QueueOutcome, double> figure)
    {
        double mean = Drawn.Average(figure);
        double squares = Drawn.Sum(one => (figure(one) - mean) * (figure(one) - mean));
        return mean > 0 ? Math.Sqrt(squares / (Drawn.Length - 1)) / mean : 0;
    }
}

/// <summary>Runs a trace and its fit through one queue.</summary>
sealed class FitTrial
{
    const int RowsDrawn = 2_000_000, FewestTraces = 5, MostTraces = 100, SmallerRungs = 3;

    readonly FittedSource source;
    readonly FitQueue queue;
    readonly double slowness = 1;

    public FitTrial(FittedSource source, FitQueue queue)
    {
        (this.source, this.queue) = (source, queue);
        TraceSample trace = source.Fit.Trace;
        var random = new RandomStream(seed: 0, number: 0);
        var offers = new Offer[trace.Count];
        for (int row = 0; row < offers.Length; row++) offers[row] = OfferOf(trace, row, ref random);
        double ownLoad = offers.Sum(offer => offer.Service) / offers.Sum(offer => offer.Gap) / queue.Servers;
        Load = queue.Load ?? ownLoad;
        slowness = ownLoad > 0 ? Load / ownLoad : 1;
        foreach (ref Offer offer in offers.AsSpan()) offer = offer with { Service = offer.Service * slowness };

        var plain = new PlainQueue(queue.Servers, queue.CountsUnits);
        (long? Capacity, QueueOutcome Outcome)[] replays = [.. Replays(plain, offers)];
        var drawn = new QueueOutcome[Math.Clamp(RowsDrawn / offers.Length, FewestTraces, MostTraces)][];
        double[] loads = new double[drawn.Length];
        for (int turn = 0; turn < drawn.Length; turn++)
        {
            Draw(offers, ref random);
            drawn[turn] = Array.ConvertAll(replays, rung => plain.Run(offers, rung.Capacity ?? long.MaxValue));
            loads[turn] = offers.Sum(offer => offer.Service) / offers.Sum(offer => offer.Gap) / queue.Servers / Load;
        }

        QueueOutcome[] DrawnAt(int rung) => Array.ConvertAll(drawn, all => all[rung]);
        Rungs = [.. replays.Select((rung, at) => new FitRung(rung.Capacity, rung.Outcome, DrawnAt(at)))];
        VariationOfLoad = Load > 0 ? Math.Sqrt(loads.Average(load => (load - 1) * (load - 1))) : 0;
    }

    public double Load { get; }

    /// <summary>First at the queue's own capacity, and then at smaller ones at which the replay loses enough.</summary>
    public FitRung[] Rungs { get; }

    /// <inheritdoc cref="FitRung.Variation"/>
    public double VariationOfLoad { get; }

    IEnumerable<(long?, QueueOutcome)> Replays(PlainQueue plain, Offer[] offers)
    {
        QueueOutcome own = plain.Run(offers, queue.Capacity ?? long.MaxValue);
        yield return (queue.Capacity, own);
        if (queue.Capacity is null) yield break;
        long least = Math.Max(offers.Max(offer => offer.Units), queue.Servers);
        int found = 0;
        static long Smaller(long room) => room * 2 / 3;
        for (long capacity = Smaller(own.MostHeld); capacity >= least; capacity = Smaller(capacity))
        {
            QueueOutcome outcome = plain.Run(offers, capacity);
            if (outcome.LostArrivals < FitRung.FewestLosses) continue;
            yield return (capacity, outcome);
            found++;
            if (found == SmallerRungs) yield break;
        }
    }

    void Draw(Offer[] offers, ref RandomStream random)
    {
        int row = source.First(ref random).Row;
        for (int index = 0; index < offers.Length; index++)
        {
            row = source.Next(row, ref random);
            offers[index] = OfferOf(source.Fit.Rows, row, ref random);
        }
    }

    Offer OfferOf(TraceSample rows, int row, ref RandomStream random)
    {
        TimeScale time = source.Gap.Time;
        (long units, long ticks) = queue.Demand(
            rows.Sizes is [] ? 0 : rows.Sizes[row], rows.Services is [] ? 0 : time.ToTicks(rows.Services[row]),
            rows.Classes is [] ? 0 : rows.Classes[row], ref random);
        return new(rows.Gaps[row] / time.Tick, ticks * slowness, units);
    }
}
