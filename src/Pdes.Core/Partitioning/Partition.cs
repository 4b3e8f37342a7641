namespace Pdes.Partitioning;

enum PartitionKind
{
    Block,
    RoundRobin,
    Graph,
}

readonly record struct Location(int Rank, int Local);

/// <summary>Which rank hosts each LP. A rank numbers its own LPs from 0, in the order of their ids.</summary>
abstract class Partition(int processCount, int ranks)
{
    public int ProcessCount => processCount;

    /// <summary>Ranks from this number on host nothing.</summary>
    public int Ranks => ranks;

    public static Partition Create(PartitionKind kind, int processCount, int ranks) =>
        kind == PartitionKind.RoundRobin && ranks > 1
            ? new RoundRobinPartition(processCount, ranks)
            : new BlockPartition(processCount, ranks);

    /// <summary>The same, but with the model's pins kept, and its graph used if that is the kind.</summary>
    public static Partition Create(PartitionKind kind, Topology topology, int ranks)
    {
        if (ranks > 1 && kind == PartitionKind.Graph) return GraphPartitioner.Place(topology, ranks);
        Partition plain = Create(kind, topology.ProcessCount, ranks);
        if (ranks == 1 || topology.Pins.Count == 0) return plain;
        int[] rankOf = [.. Enumerable.Range(0, topology.ProcessCount).Select(id => plain.Locate(id).Rank)];
        foreach ((int id, int rank) in topology.Pins) rankOf[id] = rank % ranks;
        return new TablePartition(rankOf, ranks);
    }

    public abstract Location Locate(int id);

    public abstract int IdOf(int rank, int local);

    /// <summary>
    /// The rank's LPs if they have consecutive ids, which spares a call to <see cref="Locate"/>. Otherwise empty.
    /// </summary>
    public virtual ProcessRange BlockOf(int rank) => default;

    /// <summary>The local numbers of those LPs of <paramref name="ids"/> that the rank hosts.</summary>
    public ProcessRange LocalsOf(int rank, ProcessRange ids)
    {
        if (rank >= ranks) return default;
        int first = CountBefore(rank, ids.First);
        return new(first, CountBefore(rank, ids.End) - first);
    }

    /// <summary>The ranks that host any of <paramref name="ids"/>.</summary>
    public int[] RanksOf(ProcessRange ids) =>
        ids.Count == 1
            ? [Locate(ids.First).Rank]
            : [.. Enumerable.Range(0, ranks).Where(rank => LocalsOf(rank, ids).Count > 0)];

    protected abstract int CountBefore(int rank, int id);
}

sealed class BlockPartition(int processCount, int ranks) : Partition(processCount, ranks)
{
    readonly int[] firsts =
        [.. Enumerable.Range(0, ranks + 1).Select(rank => (int)(((long)rank * processCount + ranks - 1) / ranks))];

    [MethodImpl(AggressiveOptimization)]
    public override Location Locate(int id)
    {
        int rank = (int)((ulong)id * (uint)Ranks / (uint)ProcessCount);
        return new(rank, id - firsts[rank]);
    }

    public override int IdOf(int rank, int local) => firsts[rank] + local;

    public override ProcessRange BlockOf(int rank) =>
        rank < Ranks ? new(firsts[rank], firsts[rank + 1] - firsts[rank]) : default;

    protected override int CountBefore(int rank, int id) =>
        Math.Clamp(id, firsts[rank], firsts[rank + 1]) - firsts[rank];
}

sealed class RoundRobinPartition(int processCount, int ranks) : Partition(processCount, ranks)
{
    [MethodImpl(AggressiveOptimization)]
    public override Location Locate(int id) => new((int)((uint)id % (uint)Ranks), (int)((uint)id / (uint)Ranks));

    public override int IdOf(int rank, int local) => local * Ranks + rank;

    protected override int CountBefore(int rank, int id) => (int)(((long)id - rank + Ranks - 1) / Ranks);
}

/// <summary>Any placement, at the price of a table over all LPs on every rank.</summary>
sealed class TablePartition : Partition
{
    readonly Location[] locations;
    readonly List<int>[] ids;

    public TablePartition(int[] rankOf, int ranks) : base(rankOf.Length, ranks)
    {
        locations = new Location[rankOf.Length];
        ids = [.. Enumerable.Range(0, ranks).Select(_ => new List<int>())];
        for (int id = 0; id < rankOf.Length; id++)
        {
            locations[id] = new(rankOf[id], ids[rankOf[id]].Count);
            ids[rankOf[id]].Add(id);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override Location Locate(int id) => locations[id];

    public override int IdOf(int rank, int local) => ids[rank][local];

    protected override int CountBefore(int rank, int id)
    {
        if (id < locations.Length && locations[id].Rank == rank) return locations[id].Local;
        int found = ids[rank].BinarySearch(id);
        return found >= 0 ? found : ~found;
    }
}
