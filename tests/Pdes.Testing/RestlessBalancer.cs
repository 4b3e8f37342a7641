using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Partitioning;

namespace Pdes.Testing;

/// <summary>Moves LPs at random. Ranks that have one seed agree with no message.</summary>
/// <param name="leastGap">Ticks between two moves. A new engine begins with tiny steps, so it needs some.</param>
sealed class RestlessBalancer(int seed, long leastGap) : IBalancer
{
    readonly Random random = new(seed);
    long lastMove;

    public Partition? Review(RankKernel kernel, long floor)
    {
        if (floor < lastMove + leastGap) return null;
        lastMove = floor;
        Partition now = kernel.Partition;
        int count = now.ProcessCount;
        int[] inner = [.. Enumerable.Range(1, now.Ranks - 1).Select(_ => random.Next(count + 1)).Order()];
        int pieceBits = random.Next(3);
        int pieces = TablePartition.PiecesIn(count, pieceBits);
        int[] scattered = [.. Enumerable.Range(0, pieces).Select(_ => random.Next(now.Ranks))];
        return random.Next(4) switch
        {
            0 => now.Recut([0, .. inner, count]),
            1 => new BlockPartition([0, .. inner, count]),
            2 => new TablePartition(scattered, now.Ranks, count, pieceBits),
            _ => null,
        };
    }
}
