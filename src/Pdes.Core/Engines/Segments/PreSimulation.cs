namespace Pdes.Engines.Segments;

/// <summary>
/// The paper's Algorithm PS: walk the embedded chain, which needs no event list, and count the states. The walks are a
/// fixed number, shared among the ranks, so the outcome does not depend on how many ranks there are.
/// </summary>
static class PreSimulation
{
    const int Walks = 16, StatesKept = 256, WorkPerWalk = 400_000;

    /// <summary>In a vast state space one walk may linger in a state by chance, so several must find it.</summary>
    const int FewestWitnesses = 4;

    /// <summary>Collective. The states that recur, the most frequent first.</summary>
    public static List<FrequentState> Run(IRecurrentModel model, long seed, ITransport transport)
    {
        int steps = Math.Clamp(WorkPerWalk / model.Places.Count, 100, 20_000);
        byte[][] gathered = transport.Gather(Packing.Pack((ref writer) =>
        {
            for (int walk = transport.Rank; walk < Walks; walk += transport.Size)
            {
                foreach ((int[] counts, int visits) in Walk(model, new RandomStream(~seed, (uint)walk), steps))
                {
                    writer.Write(visits);
                    writer.Write(MemoryMarshal.AsBytes(counts.AsSpan()));
                }
            }
        }));

        var found = new List<FrequentState>();
        var reader = new MessagePackReader(transport.Broadcast(Packing.Join(gathered)));
        while (!reader.End)
        {
            int visits = reader.ReadInt32();
            found.Add(new(MemoryMarshal.Cast<byte, int>(reader.ReadByteArray()).ToArray(), visits));
        }

        return
        [
            .. found.GroupBy(state => state.Hash).Where(same => same.Count() >= FewestWitnesses)
                .Select(Pooled)
                .OrderByDescending(state => state.Probability).ThenBy(state => state.Hash),
        ];

        FrequentState Pooled(IEnumerable<FrequentState> same) =>
            new(same.First().Counts, same.Sum(state => state.Probability) / Walks / steps);
    }

    /// <summary>Takes as many steps uncounted first, which gives each walk its own random initial state.</summary>
    [MethodImpl(AggressiveOptimization)]
    static IEnumerable<(int[] Counts, int Visits)> Walk(IRecurrentModel model, RandomStream random, int steps)
    {
        int[] state = [.. model.InitialState];
        ulong hash = StateHash.Of(state);
        var seen = new Dictionary<ulong, (int[]? Counts, int Visits, int FirstStep)>();
        var moves = new List<Move>();
        for (int step = -steps; step < steps; step++)
        {
            moves.Clear();
            model.ListMoves(state, moves);
            if (moves.Count == 0) return [];
            double left = 0;
            foreach (Move move in moves) left += move.Rate;
            left *= random.NextDouble();
            int chosen = 0;
            for (; chosen < moves.Count - 1; chosen++)
            {
                left -= moves[chosen].Rate;
                if (!(left > 0)) break;
            }

            hash += StateHash.Apply(moves[chosen], state);
            if (step < 0) continue;

            // Most states never come again, so one is copied only once it has: long after, not while the walk drifts
            // past it.
            ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, hash, out _);
            if (entry.Visits == 0) entry.FirstStep = step;
            entry.Visits++;
            if (step - entry.FirstStep > steps / 4) entry.Counts ??= [.. state];
        }

        return seen.Where(pair => pair.Value.Counts is not null)
            .OrderByDescending(pair => pair.Value.Visits).ThenBy(pair => pair.Key)
            .Take(StatesKept)
            .Select(pair => (pair.Value.Counts!, pair.Value.Visits));
    }
}
