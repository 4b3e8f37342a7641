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
    public static Partition Create(PartitionKind kind, Topology topology, HostMap hosts)
    {
        Partition free = hosts.Ranks > 1 && kind == PartitionKind.Graph
            ? GraphPartitioner.Place(topology, hosts)
            : Create(kind, topology.ProcessCount, hosts.Ranks);
        return free.WithPins(topology);
    }

    public abstract Location Locate(int id);

    public abstract int IdOf(int rank, int local);

    /// <summary>
    /// The rank's LPs if they have consecutive ids, which spares a call to <see cref="Locate"/>. Otherwise empty.
    /// </summary>
    public virtual ProcessRange BlockOf(int rank) => default;

    /// <summary>
    /// The like for a rank whose LPs are scattered. It has none of them unless that is quick to tell.
    /// </summary>
    public virtual ScatteredLocals ScatteredOn(int rank) => ScatteredLocals.None;

    public int CountOf(int rank) => LocalsOf(rank, new(0, processCount)).Count;

    /// <summary>The local numbers of those LPs of <paramref name="ids"/> that the rank hosts.</summary>
    public ProcessRange LocalsOf(int rank, ProcessRange ids)
    {
        if (rank >= ranks) return default;
        if (ids.Count == 1)
        {
            Location place = Locate(ids.First);
            return place.Rank == rank ? new(place.Local, 1) : default;
        }

        int first = CountBefore(rank, ids.First);
        return new(first, CountBefore(rank, ids.End) - first);
    }

    /// <summary>The ranks that host any of <paramref name="ids"/>.</summary>
    public int[] RanksOf(ProcessRange ids)
    {
        if (ids.Count == 1) return [Locate(ids.First).Rank];
        if (ids.Count < ranks)
            return [.. Enumerable.Range(ids.First, ids.Count).Select(id => Locate(id).Rank).Distinct()];
        return [.. Enumerable.Range(0, ranks).Where(rank => LocalsOf(rank, ids).Count > 0)];
    }

    /// <summary>Whether all the LPs of a link are on one rank.</summary>
    public bool KeepsInside(in Link link)
    {
        int rank = Locate(link.From.First).Rank;
        return LocalsOf(rank, link.To).Count == link.To.Count && LocalsOf(rank, link.From).Count == link.From.Count;
    }

    public Partition WithPins(Topology topology)
    {
        if (topology.Pins.TrueForAll(pin => Locate(pin.Id).Rank == pin.Rank % ranks)) return this;
        int[] rankOf = new int[processCount];
        for (int id = 0; id < processCount; id++) rankOf[id] = Locate(id).Rank;
        foreach ((int id, int rank) in topology.Pins) rankOf[id] = rank % ranks;
        return new TablePartition(rankOf, ranks);
    }

    /// <summary>Lines the LPs up, by rank and then by id, and cuts that line anew.</summary>
    /// <param name="cuts">For each rank and one more, how many LPs come before it.</param>
    public virtual Partition Recut(int[] cuts) => TablePartition.Recut(this, cuts, pieceBits: 0);

    protected abstract int CountBefore(int rank, int id);
}
