namespace Pdes.Engines.Segments;

/// <summary>A state of the embedded chain, and the share of its steps that land there.</summary>
sealed record FrequentState(int[] Counts, double Probability)
{
    public ulong Hash { get; } = StateHash.Of(Counts);
}

/// <summary>
/// A state's hash is a weighted sum of its counts, so a move changes it by one subtraction and one addition.
/// </summary>
static class StateHash
{
    public static ulong Weight(int place) =>
        place == Move.Outside ? 0 : SplitMix.Mix((ulong)(place + 3) * SplitMix.Gamma);

    public static ulong Of(ReadOnlySpan<int> counts)
    {
        ulong hash = 0;
        for (int place = 0; place < counts.Length; place++) hash += Weight(place) * (ulong)counts[place];
        return hash;
    }

    /// <summary>Makes the move, and returns the change in the hash.</summary>
    public static ulong Apply(Move move, Span<int> counts)
    {
        if (move.From >= 0) counts[move.From]--;
        if (move.To >= 0) counts[move.To]++;
        return Weight(move.To) - Weight(move.From);
    }
}

/// <summary>Wang and Abrams's approximate Markov chain, embedded at the moves of jobs.</summary>
static class EmbeddedChain
{
    const int MostStates = 5000, MostCounts = 400_000, MostSweeps = 20_000;

    /// <summary>
    /// The stationary distribution, most frequent state first. Null if the chain is too large to solve.
    /// </summary>
    public static List<FrequentState>? Solve(IRecurrentModel model)
    {
        List<int[]> states = [[.. model.InitialState]];
        var indexOf = new Dictionary<ulong, int> { [StateHash.Of(states[0])] = 0 };
        List<(int From, int To, double Chance)> steps = [];
        List<Move> moves = [];
        for (int from = 0; from < states.Count; from++)
        {
            moves.Clear();
            model.ListMoves(states[from], moves);
            double total = moves.Sum(move => move.Rate);
            foreach (Move move in moves)
            {
                int[] next = [.. states[from]];
                StateHash.Apply(move, next);
                if (indexOf.TryAdd(StateHash.Of(next), states.Count)) states.Add(next);
                if (states.Count > MostStates || (long)states.Count * next.Length > MostCounts) return null;
                steps.Add((from, indexOf[StateHash.Of(next)], move.Rate / total));
            }

            // A state that nothing leaves never comes again.
            if (moves.Count == 0) return [];
        }

        if (Stationary(states.Count, [.. steps]) is not { } chances) return null;
        var solved = states.Zip(chances, (counts, chance) => new FrequentState(counts, chance));
        return [.. solved.OrderByDescending(state => Math.Round(state.Probability, 11))];
    }

    /// <summary>
    /// Powers of the transition matrix, equation (2) of the paper. Part of each share stays put, so that a periodic
    /// chain settles too.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    static double[]? Stationary(int count, (int From, int To, double Chance)[] steps)
    {
        double[] chances = new double[count], next = new double[count];
        Array.Fill(chances, 1.0 / count);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            for (int state = 0; state < count; state++) next[state] = 0.25 * chances[state];
            foreach ((int from, int to, double chance) in steps) next[to] += 0.75 * chances[from] * chance;
            double change = 0;
            for (int state = 0; state < count; state++) change += Math.Abs(next[state] - chances[state]);
            if (change < 1e-13) return next;
            (chances, next) = (next, chances);
        }

        return null;
    }
}
