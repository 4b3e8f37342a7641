using Pdes.TimeParallel;
using Pdes.Transport;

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
    /// <param name="wanted">How many states to match; null for the fewest that recur often enough.</param>
    /// <param name="mayRegenerate">Whether a regeneration point is preferred to an approximate match.</param>
    public static Matching Find(
        IRecurrentModel model, long seed, Quota quota, int? wanted, bool mayRegenerate, ITransport transport)
    {
        List<FrequentState>? solved = EmbeddedChain.Solve(model);
        List<FrequentState> frequent = solved ?? PreSimulation.Run(model, seed, transport);
        var moves = new List<Move>();
        if (frequent.Count > 0) model.ListMoves(frequent[0].Counts, moves);
        double steps = quota.Arrivals ?? quota.Ticks * moves.Sum(move => move.Rate), recurrences = 0;
        int count = 0;
        while (count < Math.Min(frequent.Count, wanted ?? MostStates) && (wanted is not null || recurrences < WantedRecurrences)) recurrences += steps * frequent[count++].Probability;
        if (recurrences < FewestRecurrences)
        {
            string remedy = count == 0 ? "Use" : "Use fewer --segments or a longer run, or";
            throw new AgreedFailureException($"No state of this model recurs often enough to split its run. {remedy} --protocol replications.", isBadInput: true);
        }

        bool wasSolved = solved is not null, isExact = model.IsMemoryless && (count == 1 || wasSolved);
        Matching? regenerative = !isExact && mayRegenerate && wanted is null
            ? Regenerative(model, frequent, steps, wasSolved)
            : null;
        return regenerative ?? new(model.Places, [.. frequent.Take(count)], wasSolved, isExact);
    }

    /// <summary>Null unless the model has a regeneration point that comes often enough.</summary>
    static Matching? Regenerative(IRecurrentModel model, List<FrequentState> frequent, double steps, bool wasSolved)
    {
        // Without memory, every state is one.
        if (model.IsMemoryless)
            return steps * frequent[0].Probability < FewestRegenerations
                ? null
                : new(model.Places, [frequent[0]], wasSolved, IsExact: true);

        FrequentState? empty = frequent.Find(state => !state.Counts.AsSpan().ContainsAnyExcept(0));
        if (model.Regeneration is not { } point || empty is null || steps * empty.Probability < FewestRegenerations)
            return null;
        int[] counts = new int[model.Places.Count];
        if (point.Place is { } place) counts[place] = 1;
        var state = new FrequentState(counts, empty.Probability);
        return new(model.Places, [state], wasSolved, IsExact: true) { NeedsArrival = point.Place is not null };
    }

    /// <summary>A state with the chance that it has of ending a segment.</summary>
    public int[] Draw(RandomStream random)
    {
        double left = random.NextDouble() * States.Sum(state => state.Probability);
        return States.FirstOrDefault(state => (left -= state.Probability) <= 0, States[^1]).Counts;
    }

    public string Describe(FrequentState state) =>
        state.Counts.All(count => count == 0) ? "empty" : string.Join(", ", Places.Zip(state.Counts).Where(place => place.Second > 0).Select(place => $"{place.First} {place.Second}"));
}

/// <summary>How much one segment must simulate at least: arrivals if given, and otherwise ticks.</summary>
readonly record struct Quota(long Ticks, long? Arrivals);

/// <summary>How the matching states recurred in a run.</summary>
/// <param name="Visits">By matching state.</param>
/// <param name="Arrivals">Arrivals at any place, in all segments.</param>
/// <param name="Overshoot">The mean of what a segment simulated past its quota, in the quota's unit.</param>
sealed record Recurrence(Matching Matching, long[] Visits, long Arrivals, double Overshoot, bool CountsArrivals);
