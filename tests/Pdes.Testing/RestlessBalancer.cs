using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Partitioning;

namespace Pdes.Testing;

/// <summary>Moves LPs at random before most steps. Ranks that have one seed agree with no message.</summary>
sealed class RestlessBalancer(int seed) : IBalancer
{
    readonly Random random = new(seed);

    public Partition? Review(RankKernel kernel, long floor)
    {
        Partition now = kernel.Partition;
        int count = now.ProcessCount;
        int[] inner = [.. Enumerable.Range(1, now.Ranks - 1).Select(_ => random.Next(count + 1)).Order()];
        int pieceBits = random.Next(3);
        int[] scattered = [.. Enumerable.Range(0, TablePartition.PiecesIn(count, pieceBits)).Select(_ => random.Next(now.Ranks))];
        return random.Next(4) switch
        {
            0 => now.Recut([0, .. inner, count]),
            1 => new BlockPartition([0, .. inner, count]),
            2 => new TablePartition(scattered, now.Ranks, count, pieceBits),
            _ => null,
        };
    }
}
