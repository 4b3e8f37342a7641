namespace Pdes.Hosting.Studies.Optimize;

/// <summary>
/// Walks from a design that meets the goals to ever cheaper ones, in ever shorter steps. Each design gets one run, and
/// only cheaper ones that are too close to call get more. How many it tries at once never depends on the ranks.
/// </summary>
sealed class Descent(Space space, Bench bench, int mostRuns, Action<Candidate> announce)
{
    /// <summary>If no more designs than this are cheaper than the best, all of them are tried.</summary>
    public const int MostToExhaust = 64;

    const int TriedAtOnce = 4, MostKeysForAllTrades = 4;
    const int FirstHalvings = 2, HalvingsNearGuess = 4;

    // A design that would save less than such a share of the cost is worth only so much of the most runs.
    static readonly (decimal Saving, int PartsOfRuns)[] SmallSavings = [(0.005m, 32), (0.02m, 4)];

    // Close calls share so many times the most runs of one.
    const int CloseCalls = 4;

    Candidate? announced;
    int runsOnCloseCalls;

    /// <summary>The cheapest that meets the goals; null if none does so far.</summary>
    public Candidate? Best => bench.Candidates.Where(Holds).MinBy(candidate => candidate.Design.Cost);

    bool IsScreening => bench.Purpose == Purpose.Screening;

    /// <param name="guess">A design that should be near the best; null to search the whole space.</param>
    /// <param name="own">The scenario's own design.</param>
    public Candidate? Run(Design? guess, Design own)
    {
        runsOnCloseCalls = 0;
        long[] widths = [.. space.Choices.Select(choice => choice.High - choice.Low)];
        if (guess is not null) StartNear(guess);
        bool isNear = Best is not null && guess is not null;
        if (Best is null) Climb(own, widths);
        if (Best is not { } start) return null;

        if (isNear) widths = [.. widths.Zip(start.Design.Values, (width, value) => Math.Min(width, Math.Abs(value)))];
        decimal cost;
        do
        {
            foreach (long[] steps in Halved(widths, isNear ? HalvingsNearGuess : FirstHalvings))
                while (Improves(steps)) Announce();
            if (IsScreening) break;
            cost = Best.Design.Cost;
            bench.Try(space.CheaperThan(cost, MostToExhaust) ?? []);
            SettleCloseCalls();
        }
        while (Best.Design.Cost < cost);
        return Best;
    }

    /// <summary>The steps of each key, down to 1.</summary>
    static IEnumerable<long[]> Halved(long[] widths, int first)
    {
        for (int halvings = first; ; halvings++)
        {
            long[] steps = [.. widths.Select(width => Math.Max(1, width >> halvings))];
            yield return steps;
            if (steps.Max() == 1) yield break;
        }
    }

    bool Holds(Candidate candidate) => IsScreening ? candidate.Shortfall == 0 : candidate.Holds;

    void Announce()
    {
        if (Best is { } best && best != announced) announce(announced = best);
    }

    /// <summary>Adds ever more to every key, until the goals are met.</summary>
    void StartNear(Design guess)
    {
        bench.Try(guess);
        for (int halvings = 2 * HalvingsNearGuess; halvings > 0 && Best is null; halvings--)
        {
            long More(long value, Choice choice) => value + choice.Up * Math.Max(1, Math.Abs(value) >> halvings);
            bench.Try(space.At(guess.Values.Zip(space.Choices, More)));
        }
    }

    /// <summary>The richest design need not meet the goals, as a larger buffer also lengthens the wait.</summary>
    void Climb(Design own, long[] widths)
    {
        bench.Try(own, space.Richest);
        if (Best is null) bench.Try(space.Middle, space.Poorest);
        foreach (long[] steps in Halved(widths, FirstHalvings))
        {
            for (Candidate? from = null; Best is null && Closest() is var closest && closest != from; from = closest)
                bench.Try(new Neighbourhood(space, closest.Design, steps).Probes().SelectMany(designs => designs));
        }

        if (Best is not null || IsScreening) return;
        bench.Try(space.CheaperThan(decimal.MaxValue, MostToExhaust) ?? []);
        SettleCloseCalls();

        Candidate Closest() => bench.Candidates.MinBy(candidate => candidate.Shortfall)!;
    }

    bool Improves(long[] steps)
    {
        Candidate centre = Best!;
        var around = new Neighbourhood(space, centre.Design, steps);
        Design[][] probes = around.Probes();
        bench.Try(probes.SelectMany(designs => designs));

        var forecast = new Forecast(centre, bench, probes);
        IEnumerable<int> spare = Enumerable.Range(0, steps.Length)
            .Where(key => bench[around.Without([key])] is { } poorer && Holds(poorer));
        Design[] trades = [.. around.Trades().Where(IsNew)];
        (Design Design, double Excess)[] guesses =
        [
            .. around.Combinations().Union(trades).Where(IsNew)
                .Select(design => (Design: design, Excess: forecast.Excess(design))),
        ];
        IEnumerable<Design> cheapest = guesses.Where(guess => guess.Excess <= 0)
            .OrderBy(guess => guess.Design.Cost).ThenBy(guess => guess.Excess).Select(guess => guess.Design);
        bench.Try(cheapest.Take(TriedAtOnce).Append(around.Without(spare)));
        if (Best != centre) return true;

        IEnumerable<Design> likeliest = guesses.OrderBy(guess => guess.Excess).Select(guess => guess.Design);
        bool triesAllTrades = steps.Length <= MostKeysForAllTrades;
        bench.Try([.. likeliest.Where(IsNew).Take(2 * steps.Length), .. triesAllTrades ? trades : []]);
        return Best != centre;

        bool IsNew(Design design) => design.Cost < centre.Design.Cost && bench[design] is null;
    }

    /// <summary>Gives more runs to the cheaper designs that may meet the goals, the likeliest first.</summary>
    void SettleCloseCalls()
    {
        while (runsOnCloseCalls < CloseCalls * mostRuns)
        {
            decimal cost = Best?.Design.Cost ?? decimal.MaxValue;
            Candidate[] close =
            [
                .. bench.Candidates
                    .Where(one => one.Design.Cost < cost && one.HasHope(RunsWorth(one.Design, cost)))
                    .OrderBy(candidate => candidate.Runs)
                    .ThenBy(candidate => candidate.Shortfall)
                    .Take(TriedAtOnce),
            ];
            if (close is []) return;
            runsOnCloseCalls += close.Sum(candidate => candidate.Runs);
            bench.Extend(close);
            Announce();
        }
    }

    int RunsWorth(Design design, decimal costToBeat)
    {
        const int FewestRuns = 4;
        foreach ((decimal saving, int parts) in SmallSavings)
        {
            if (design.Cost > costToBeat - saving * Math.Abs(costToBeat))
                return Math.Max(mostRuns / parts, Math.Min(mostRuns, FewestRuns));
        }

        return mostRuns;
    }
}
