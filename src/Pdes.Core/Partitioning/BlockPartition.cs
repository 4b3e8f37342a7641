namespace Pdes.Partitioning;

/// <summary>Each rank has consecutive ids.</summary>
sealed class BlockPartition : Partition
{
    readonly int[] firsts;
    readonly bool isEven;

    public BlockPartition(int processCount, int ranks) : base(processCount, ranks)
    {
        firsts = new int[ranks + 1];
        for (int rank = 0; rank <= ranks; rank++) firsts[rank] = (int)(((long)rank * processCount + ranks - 1) / ranks);
        isEven = true;
    }

    /// <param name="firsts">Each rank's first id, and then the number of LPs.</param>
    public BlockPartition(int[] firsts) : base(firsts[^1], firsts.Length - 1) => this.firsts = firsts;

    [MethodImpl(AggressiveOptimization)]
    public override Location Locate(int id)
    {
        int rank = isEven ? (int)((ulong)id * (uint)Ranks / (uint)ProcessCount) : Search(id);
        return new(rank, id - firsts[rank]);
    }

    public override int IdOf(int rank, int local) => firsts[rank] + local;

    public override ProcessRange BlockOf(int rank) =>
        rank < Ranks ? new(firsts[rank], firsts[rank + 1] - firsts[rank]) : default;

    public override Partition Recut(int[] cuts) => new BlockPartition(cuts);

    protected override int CountBefore(int rank, int id) =>
        Math.Clamp(id, firsts[rank], firsts[rank + 1]) - firsts[rank];

    /// <summary>The last rank that begins at or before the id. It has no branch that chance decides.</summary>
    [MethodImpl(AggressiveInlining)]
    int Search(int id)
    {
        int rank = 0;
        for (int left = Ranks; left > 1; left -= left / 2) rank += (left / 2) & ~((id - firsts[rank + left / 2]) >> 31);
        return rank;
    }
}
