namespace Pdes.Models.Tests.Operations;

/// <summary>The steady state of a small chain in continuous time.</summary>
sealed class MarkovChain<TState> where TState : notnull
{
    readonly List<TState> states;
    readonly double[] chances;

    /// <param name="movesFrom">Moves with a rate of 0 are not followed.</param>
    public MarkovChain(TState first, Func<TState, (TState To, double Rate)[]> movesFrom)
    {
        states = [first];
        var moves = new List<(int From, int To, double Rate)>();
        for (int from = 0; from < states.Count; from++)
        {
            foreach ((TState to, double rate) in movesFrom(states[from]).Where(move => move.Rate > 0))
            {
                if (!states.Contains(to)) states.Add(to);
                moves.Add((from, states.IndexOf(to), rate));
            }
        }

        double step = 0.9 / moves.GroupBy(move => move.From).Max(own => own.Sum(move => move.Rate));
        chances = new double[states.Count];
        chances[0] = 1;
        for (double change = 1; change > 1e-12;)
        {
            double[] before = [.. chances];
            foreach ((int from, int to, double rate) in moves)
            {
                chances[from] -= before[from] * rate * step;
                chances[to] += before[from] * rate * step;
            }

            change = before.Zip(chances, (old, now) => Math.Abs(old - now)).Sum();
        }
    }

    public double Mean(Func<TState, double> of) => states.Zip(chances, (state, chance) => of(state) * chance).Sum();

    public double Chance(Func<TState, bool> holds) => Mean(state => holds(state) ? 1 : 0);
}
