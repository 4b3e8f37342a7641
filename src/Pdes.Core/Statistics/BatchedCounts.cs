using MessagePack;

namespace Pdes.Statistics;

/// <summary>
/// A histogram's counts in each batch, eight bins to a row. They give its percentiles their intervals.
/// </summary>
sealed class BatchedCounts
{
    public const int RowBits = 3;

    const int Batches = Ledger.MaxBatches;

    long[] counts = [];
    int firstRow;

    int Rows => counts.Length / Batches;

    /// <summary>The bin must lie among those that have been covered.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(int bin, int batch, long count) => counts[((bin >> RowBits) - firstRow) * Batches + batch] += count;

    /// <summary>Makes room for a wider range of bins, which begins and ends with whole rows.</summary>
    public void Cover(int firstBin, int bins)
    {
        long[] wider = new long[(bins >> RowBits) * Batches];
        if (counts.Length > 0) counts.CopyTo(wider, (firstRow - (firstBin >> RowBits)) * Batches);
        (counts, firstRow) = (wider, firstBin >> RowBits);
    }

    /// <summary>Its bins must lie among those that have been covered.</summary>
    public void Absorb(BatchedCounts other)
    {
        int offset = (other.firstRow - firstRow) * Batches;
        for (int index = 0; index < other.counts.Length; index++) counts[offset + index] += other.counts[index];
    }

    /// <summary>Merges the batches in groups of 2 to the power of <paramref name="bits"/>.</summary>
    public void Coarsen(int bits)
    {
        for (int row = 0; row < Rows; row++) Ledger.Merge(counts.AsSpan(row * Batches, Batches), bits);
    }

    /// <summary>For each batch, its count in the rows that hold the bins below <paramref name="bin"/>.</summary>
    public double[] Below(int bin, int batches)
    {
        double[] sums = new double[batches];
        for (int row = 0; row < Math.Min(Rows, (bin >> RowBits) - firstRow); row++)
        {
            for (int batch = 0; batch < batches; batch++) sums[batch] += counts[row * Batches + batch];
        }

        return sums;
    }

    /// <summary>Most cells are 0, so only the others are written.</summary>
    public void Write(ref MessagePackWriter writer)
    {
        for (int index = 0; index < counts.Length; index++)
        {
            if (counts[index] == 0) continue;
            writer.Write(firstRow * Batches + index);
            writer.Write(counts[index]);
        }

        writer.WriteNil();
    }

    public void Absorb(ref MessagePackReader reader)
    {
        while (!reader.TryReadNil())
        {
            int index = reader.ReadInt32() - firstRow * Batches;
            counts[index] += reader.ReadInt64();
        }
    }
}
