using System.Numerics;

namespace Pdes.Partitioning;

/// <summary>
/// Deals out short runs of ids, for a load that lies on a part of the LPs. Every rank then has its share of any such
/// part, so it stays even however that part wanders.
/// </summary>
static class Stripes
{
    const int MostStripes = 1 << 15;

    // How many each rank has among the busy LPs.
    const int WantedPerRank = 32, FewestPerRank = 8;

    // The golden ratio's multiples spread evenly over any run of them.
    const double Step = 0.6180339887498949;

    /// <summary>Null if the busy LPs are too few for a table of bearable size.</summary>
    /// <param name="speeds">Of each rank, on any scale.</param>
    public static Partition? For(int processCount, double busyCount, double[] speeds)
    {
        int ranks = speeds.Length;
        int bits = BitOperations.Log2((uint)(busyCount / (WantedPerRank * ranks)));
        while (TablePartition.PiecesIn(processCount, bits) > MostStripes) bits++;
        if (busyCount / (1 << bits) < FewestPerRank * ranks) return null;

        double[] bounds = new double[ranks];
        double sum = 0;
        for (int rank = 0; rank < ranks; rank++)
        {
            sum += speeds[rank];
            bounds[rank] = sum;
        }

        int[] rankOfStripe = new int[TablePartition.PiecesIn(processCount, bits)];
        for (int stripe = 0; stripe < rankOfStripe.Length; stripe++)
        {
            int found = Array.BinarySearch(bounds, stripe * Step % 1 * sum);
            rankOfStripe[stripe] = Math.Min(found < 0 ? ~found : found, ranks - 1);
        }

        return new TablePartition(rankOfStripe, ranks, processCount, bits);
    }
}
