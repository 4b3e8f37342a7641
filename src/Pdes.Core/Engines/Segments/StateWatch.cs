namespace Pdes.Engines.Segments;

/// <summary>Follows a segment's state, and ends the segment at the first match once its quota is met.</summary>
/// <param name="matching">Null if any state will do.</param>
sealed class StateWatch(RankKernel kernel, Quota quota, Matching? matching, int places) : MoveWatcher
{
    // By place, from the lowest number that stands for one.
    readonly ulong[] weights = [.. Enumerable.Range(Move.InTransit, places - Move.InTransit).Select(StateHash.Weight)];
    readonly ulong[] hashes = matching is null ? [] : Array.ConvertAll(matching.States, state => state.Hash);
    readonly long from = kernel.Model.Warmup;
    ulong hash;

    public long Arrivals { get; private set; }

    public long[] Visits { get; } = new long[matching?.States.Length ?? 0];

    [MethodImpl(AggressiveOptimization)]
    public override void Track(int origin, int destination, long now)
    {
        hash += weights[destination - Move.InTransit] - weights[origin - Move.InTransit];

        // The jobs that are there at the start have not arrived.
        if (kernel.Current.Time < from) return;
        if (destination >= 0) Arrivals++;
        if (matching is not null)
        {
            int state = hashes.Length == 1 ? (hashes[0] == hash ? 0 : -1) : hashes.AsSpan().IndexOf(hash);
            if (state < 0 || (matching.NeedsArrival && (origin != Move.Outside || destination < 0))) return;
            Visits[state]++;
        }

        if (quota.IsMet(now, Arrivals)) kernel.EndBy(now + 1);
    }
}
