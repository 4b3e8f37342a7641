namespace Pdes.Engines.Segments;

/// <summary>The states at which segments begin and end.</summary>
/// <param name="WasSolved">Whether they come from solving the chain rather than from a pre-simulation.</param>
/// <param name="IsExact">Whether a segment's start is in law the same as its predecessor's end.</param>
sealed record Matching(IReadOnlyList<string> Places, FrequentState[] States, bool WasSolved, bool IsExact)
{
    public const int MostStates = 256;

    // Recurrences in a segment: enough to keep its overshoot near 2%, and the fewest worth trying with.
    const double WantedRecurrences = 50, FewestRecurrences = 2, FewestRegenerations = 5;

    /// <summary>Whether a state counts only if an arrival from outside has just led to it.</summary>
    public bool NeedsArrival { get; private init; }

    /// <summary>Collective. Steps 1 to 3 of the paper's Algorithm C.</summary>
    public static Matching Find(
        IRecurrentModel model, long seed, Quota quota, RecurrentStateProtocol asked, ITransport transport)
    {
        List<FrequentState>? solved = EmbeddedChain.Solve(model);
        List<FrequentState> frequent = solved ?? PreSimulation.Run(model, seed, transport);
        var moves = new List<Move>();
        if (frequent.Count > 0) model.ListMoves(frequent[0].Counts, moves);
        double steps = quota.Arrivals ?? quota.Ticks * moves.Sum(move => move.Rate);
        FrequentState[] states = MostFrequent(frequent, steps, asked.MatchingStates);

        bool wasSolved = solved is not null;
        bool isExact = model.IsMemoryless && (states.Length == 1 || wasSolved);
        var matching = new Matching(model.Places, states, wasSolved, isExact);
        if (isExact || !asked.MayRegenerate || asked.MatchingStates is not null) return matching;
        return Regenerative(model, frequent, steps, wasSolved) ?? matching;
    }

    /// <summary>A state with the chance that it has of ending a segment.</summary>
    public int[] Draw(RandomStream random)
    {
        double left = random.NextDouble() * States.Sum(state => state.Probability);
        foreach (FrequentState state in States)
        {
            left -= state.Probability;
            if (left <= 0) return state.Counts;
        }

        return States[^1].Counts;
    }

    public string Describe(FrequentState state)
    {
        IEnumerable<string> occupied =
            from place in Enumerable.Range(0, Places.Count)
            where state.Counts[place] > 0
            select $"{Places[place]} {state.Counts[place]}";
        return string.Join(", ", occupied.DefaultIfEmpty("empty"));
    }

    /// <param name="steps">Of the chain, in one segment.</param>
    /// <param name="wanted">Null for the fewest that recur often enough.</param>
    static FrequentState[] MostFrequent(List<FrequentState> frequent, double steps, int? wanted)
    {
        int most = Math.Min(frequent.Count, wanted ?? MostStates);
        int count = 0;
        double recurrences = 0;
        while (count < most && (wanted is not null || recurrences < WantedRecurrences))
        {
            recurrences += steps * frequent[count].Probability;
            count++;
        }

        if (recurrences >= FewestRecurrences) return [.. frequent.Take(count)];
        string remedy = count == 0 ? "Use" : "Use fewer --segments or a longer run, or";
        throw AgreedFailureException.BadInput(
            $"No state of this model recurs often enough to split its run. {remedy} --protocol replications.");
    }

    /// <summary>Null unless the model has a regeneration point that comes often enough.</summary>
    static Matching? Regenerative(IRecurrentModel model, List<FrequentState> frequent, double steps, bool wasSolved)
    {
        // Without memory, every state is one.
        if (model.IsMemoryless)
            return ComesOften(frequent[0]) ? new(model.Places, [frequent[0]], wasSolved, IsExact: true) : null;

        FrequentState? empty = frequent.Find(state => !state.Counts.AsSpan().ContainsAnyExcept(0));
        if (model.Regeneration is not { } point || empty is null || !ComesOften(empty)) return null;
        int[] counts = new int[model.Places.Count];
        if (point.Place is { } place) counts[place] = 1;
        var state = new FrequentState(counts, empty.Probability);
        return new(model.Places, [state], wasSolved, IsExact: true) { NeedsArrival = point.Place is not null };

        bool ComesOften(FrequentState candidate) => steps * candidate.Probability >= FewestRegenerations;
    }
}
