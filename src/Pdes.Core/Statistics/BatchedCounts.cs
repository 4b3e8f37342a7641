namespace Pdes.Statistics;

/// <summary>
/// A histogram's counts in each batch, eight bins to a row. They give its percentiles their intervals.
/// </summary>
sealed class BatchedCounts
{
    public const int RowBits = 3;

    const int Batches = Ledger.MaxBatches;

    // Each batch's rows lie together, as a run works in one batch at a time.
    long[] counts = [];
    int firstRow;
    int rows;

    /// <summary>The bin must lie among those that have been covered.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(int bin, int batch, long count) => counts[batch * rows + (bin >> RowBits) - firstRow] += count;

    /// <summary>Makes room for a wider range of bins, which begins and ends with whole rows.</summary>
    public void Cover(int firstBin, int bins)
    {
        int widerFirst = firstBin >> RowBits;
        int widerRows = bins >> RowBits;
        long[] wider = new long[widerRows * Batches];
        for (int batch = 0; batch < Batches && rows > 0; batch++)
            RowsOf(batch).CopyTo(wider.AsSpan(batch * widerRows + firstRow - widerFirst));
        counts = wider;
        firstRow = widerFirst;
        rows = widerRows;
    }

    /// <summary>Its bins must lie among those that have been covered.</summary>
    public void Absorb(BatchedCounts other)
    {
        for (int batch = 0; batch < Batches && other.rows > 0; batch++)
            AddTo(RowsOf(batch)[(other.firstRow - firstRow)..], other.RowsOf(batch));
    }

    /// <summary>Merges the batches in groups of 2 to the power of <paramref name="bits"/>.</summary>
    public void Coarsen(int bits)
    {
        for (int batch = 1; batch < Batches; batch++)
        {
            AddTo(RowsOf((int)((long)batch >> bits)), RowsOf(batch));
            RowsOf(batch).Clear();
        }
    }

    /// <summary>For each batch, its count in the rows that hold the bins below <paramref name="bin"/>.</summary>
    public double[] Below(int bin, int batches)
    {
        int rowsBelow = Math.Clamp((bin >> RowBits) - firstRow, 0, rows);
        double[] sums = new double[batches];
        for (int batch = 0; batch < batches; batch++)
            foreach (long count in RowsOf(batch)[..rowsBelow]) sums[batch] += count;
        return sums;
    }

    /// <summary>Most cells are 0, so only the others are written.</summary>
    public void Write(ref MessagePackWriter writer)
    {
        for (int index = 0; index < counts.Length; index++)
        {
            if (counts[index] == 0) continue;
            (int batch, int row) = Math.DivRem(index, rows);
            writer.Write((firstRow + row) * Batches + batch);
            writer.Write(counts[index]);
        }

        writer.WriteNil();
    }

    public void Absorb(ref MessagePackReader reader)
    {
        while (!reader.TryReadNil())
        {
            (int row, int batch) = Math.DivRem(reader.ReadInt32(), Batches);
            Add(row << RowBits, batch, reader.ReadInt64());
        }
    }

    static void AddTo(Span<long> sums, ReadOnlySpan<long> more)
    {
        for (int row = 0; row < more.Length; row++) sums[row] += more[row];
    }

    Span<long> RowsOf(int batch) => counts.AsSpan(batch * rows, rows);
}
