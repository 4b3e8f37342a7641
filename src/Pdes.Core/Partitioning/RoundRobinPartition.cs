namespace Pdes.Partitioning;

sealed class RoundRobinPartition(int processCount, int ranks) : Partition(processCount, ranks)
{
    [MethodImpl(AggressiveOptimization)]
    public override Location Locate(int id) => new((int)((uint)id % (uint)Ranks), (int)((uint)id / (uint)Ranks));

    public override int IdOf(int rank, int local) => local * Ranks + rank;

    protected override int CountBefore(int rank, int id) => (int)(((long)id - rank + Ranks - 1) / Ranks);
}
