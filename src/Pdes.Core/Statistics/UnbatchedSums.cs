namespace Pdes.Statistics;

/// <summary>What a ledger does not keep by batch: the cells of tally arrays, and the curves of levels.</summary>
sealed class UnbatchedSums(int cellCount, LevelCurve[] curves)
{
    // Where independent segments are summed: how many, and the end of the shortest.
    long segments;
    long shortestEnd = TimeScale.Never;

    /// <summary>The system hands out a large array's pages on first use, so a rank pays for its own cells.</summary>
    public long[] Cells { get; } = new long[cellCount];

    public LevelCurve[] Curves => curves;

    /// <summary>The cells that keep the greatest amount, and not the sum.</summary>
    public TallyArray[] Peaks { get; init; } = [];

    [MethodImpl(AggressiveInlining)]
    public static void AddTo(ref long cell, long amount)
    {
        long sum = cell + amount;
        if (((cell ^ sum) & (amount ^ sum)) < 0) ThrowOverflow();
        cell = sum;
    }

    /// <summary>For a cell of either kind.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Enter(int cell, long amount)
    {
        bool isPeak = false;
        foreach (TallyArray peaks in Peaks) isPeak |= (uint)(cell - peaks.First) < (uint)peaks.Length;
        if (isPeak) Cells[cell] = Math.Max(Cells[cell], amount);
        else AddTo(ref Cells[cell], amount);
    }

    public UnbatchedSums Blank() => new(cellCount, Array.ConvertAll(curves, curve => curve.Blank())) { Peaks = Peaks };

    /// <summary>Of segments, their mean for as long as all of them last.</summary>
    public (double Time, double Value)[] CurveOf(LevelTally level, long reached) =>
        curves[level.Index].Points(segments > 0 ? shortestEnd : reached, Math.Max(1, segments));

    public void Absorb(UnbatchedSums other)
    {
        for (int cell = 0; cell < Cells.Length; cell++)
            if (other.Cells[cell] != 0) Enter(cell, other.Cells[cell]);
        for (int level = 0; level < curves.Length; level++) curves[level].Absorb(other.Curves[level]);
        segments += other.segments;
        shortestEnd = Math.Min(shortestEnd, other.shortestEnd);
    }

    public void CountSegment(long end)
    {
        segments++;
        shortestEnd = Math.Min(shortestEnd, end);
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(segments);
        writer.Write(shortestEnd);
        foreach (LevelCurve curve in curves) curve.Write(ref writer);
        writer.Write(Cells.Length - Cells.AsSpan().Count(0));
        int previous = 0;
        for (int cell = 0; cell < Cells.Length; cell++)
        {
            if (Cells[cell] == 0) continue;
            writer.Write(cell - previous);
            writer.Write(Cells[cell]);
            previous = cell;
        }
    }

    public void Absorb(ref MessagePackReader reader)
    {
        segments += reader.ReadInt64();
        shortestEnd = Math.Min(shortestEnd, reader.ReadInt64());
        foreach (LevelCurve curve in curves) curve.Absorb(ref reader);
        int cell = 0;
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            cell += reader.ReadInt32();
            Enter(cell, reader.ReadInt64());
        }
    }

    static void ThrowOverflow() =>
        throw new ModelException("an item of a tally array has passed 9e18. Add in a coarser unit, or use a Tally");
}
