using Pdes.Contract;
using Pdes.Partitioning;

namespace Pdes.Testing;

/// <summary>
/// Changes the partition, the protocol and the ranks in use at random. Ranks that have one seed agree with no message.
/// </summary>
/// <param name="leastGap">Ticks between two moves. A new engine begins with tiny steps, so it needs some.</param>
sealed class RestlessArranger(int seed, long leastGap) : IArranger
{
    readonly Random random = new(seed);
    Arrangement? first;
    long lastMove;

    public Arrangement? Review(Situation now)
    {
        first ??= now.Arrangement;
        if (now.DoneBefore < lastMove + leastGap) return null;
        lastMove = now.DoneBefore;

        // Half the time it comes back to the protocol and the ranks that the test is about.
        int ranks = random.Next(2) == 0 ? first.Ranks : random.Next(1, first.Ranks + 1);
        Protocol[] others = ranks == 1 ? [Protocol.Sequential] : Runs.ParallelLpProtocols;
        LpProtocol protocol = random.Next(2) == 0 ? first.Protocol : (LpProtocol)others[random.Next(others.Length)];
        return new(protocol, PartitionAfter(now.Arrangement.Partition, ranks));
    }

    Partition PartitionAfter(Partition now, int ranks)
    {
        int count = now.ProcessCount;
        int[] cuts = [0, .. Enumerable.Range(1, ranks - 1).Select(_ => random.Next(count + 1)).Order(), count];
        int pieceBits = random.Next(3);
        int pieces = TablePartition.PiecesIn(count, pieceBits);
        int[] scattered = [.. Enumerable.Range(0, pieces).Select(_ => random.Next(ranks))];
        return random.Next(4) switch
        {
            0 when ranks == now.Ranks => now.Recut(cuts),
            1 when ranks == now.Ranks => now,
            0 or 2 => new BlockPartition(cuts),
            _ => new TablePartition(scattered, ranks, count, pieceBits),
        };
    }
}
