using System.Buffers;
using System.Numerics;

namespace Pdes.Statistics;

/// <summary>
/// One rank's share of the tallies and the digest. All are integer sums, so neither the order of the
/// additions nor their split over ranks can change them.
/// </summary>
/// <remarks>
/// Batches are a power of two ticks long and merge in pairs as time passes. Their edges therefore depend
/// on the time reached and not on <c>end</c>: a run that stops early equals one that was that short.
/// </remarks>
sealed partial class Ledger(int tallyCount, long warmup, int histogramCount = 0)
{
    public const int MaxBatches = 64;

    // Each takes some 80 kB more by batch, which a very large network cannot afford.
    const int MostBatchedHistograms = 512;

    // Up to so many, sums are as wide and as fast as they can be from the start.
    const int MostWideTallies = 32_768, MostWideHistograms = 8192;

    // A row is made on first use, so a rank holds only the tallies of its own LPs.
    PackedIntegers[] rows = new PackedIntegers[tallyCount];
    readonly LogHistogram?[] histograms = new LogHistogram[histogramCount];
    int batchShift;

    public int TallyCount => rows.Length;

    /// <summary>If kept, a hash of what each LP has recorded at each time.</summary>
    public Dictionary<(long Time, int Process), ulong>? Fingerprints { get; init; }

    public long Warmup => warmup;

    /// <summary>Which histograms are counted by batch too; null for all.</summary>
    public Predicate<int>? IsBatched { get; init; }

    /// <summary>The model's last tallies, which are outside the digest and which a checkpoint may lack.</summary>
    public (int First, int End) Additions { get; init; }

    /// <summary>The sum of the hashes of all outcomes.</summary>
    public ulong Outcomes;

    public LogHistogram this[Histogram histogram] => HistogramAt(histogram.CheckedIndex);

    /// <summary>Each is null until its first count.</summary>
    public LogHistogram?[] Histograms => histograms;

    /// <summary>For a measured time that the batches cover.</summary>
    [MethodImpl(AggressiveInlining)]
    public int BatchOf(long time) => (int)((time - warmup) >> batchShift);

    [MethodImpl(AggressiveInlining)]
    public static ulong Hash(int process, long time, long outcome)
    {
        // One wide product, folded, as in wyhash. This runs for every event of some models.
        ulong when = (ulong)time + SplitMix.Gamma;
        ulong what = ((ulong)outcome ^ SplitMix.SideStep) + (uint)process * SplitMix.FirstMultiplier;
        return SplitMix.High(when, what) ^ (when * what);
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, long time, Int128 amount)
    {
        ulong batch = (ulong)((time - warmup) >> batchShift);
        ref PackedIntegers row = ref rows[tally.Index];
        if (!row.IsEmpty && batch < MaxBatches) row.Add((int)batch, amount);
        else if (time >= warmup) AddAfterGrowing(tally, time, amount);
    }

    /// <summary>Adds to some consecutive tallies, all as of one measured time.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddAll(int first, ReadOnlySpan<long> sums, long time)
    {
        // With no branch on the sums, and all rows on their way into the cache before the first is needed.
        Span<int> used = stackalloc int[sums.Length];
        int count = 0;
        for (int index = 0; index < sums.Length; index++)
        {
            used[count] = index;
            count += sums[index] != 0 ? 1 : 0;
        }

        foreach (int index in used[..count]) rows[first + index].Prefetch(BatchOf(time));
        foreach (int index in used[..count]) Add(new Tally(first + index + 1), time, sums[index]);
    }

    [MethodImpl(AggressiveInlining)]
    public void Count(Histogram histogram, long time, long value, long count = 1)
    {
        if (time < warmup) return;
        if ((time - warmup) >> batchShift >= MaxBatches) Cover(time + 1);
        HistogramAt(histogram.Index).Add(value, count, BatchOf(time));
    }

    public void AddFingerprint(long time, int process, ulong hash) =>
        Fingerprints![(time, process)] = Fingerprints.GetValueOrDefault((time, process)) + hash;

    /// <summary>Lengthens the batches until they hold every time before <paramref name="end"/>.</summary>
    public void Cover(long end)
    {
        if (end > warmup) Coarsen(64 - BitOperations.LeadingZeroCount((ulong)(end - 1 - warmup) / MaxBatches));
    }

    /// <summary>The start of the batch that holds <paramref name="time"/>; the warm-up counts as one.</summary>
    public long PreviousEdge(long time) => time < warmup ? 0 : warmup + ((time - warmup) >> batchShift << batchShift);

    /// <summary>The first time after <paramref name="time"/> that belongs to another batch.</summary>
    public long NextEdge(long time) =>
        time < warmup ? warmup : warmup + (((time - warmup) >> batchShift) + 1 << batchShift);

    public Int128[] BatchLengths(long end)
    {
        if (HasSegments) return [.. Enumerable.Range(0, segmentBatches).Select(batch => segmentTicks[batch])];
        Cover(end);
        var lengths = new Int128[end > warmup ? ((end - 1 - warmup) >> batchShift) + 1 : 0];
        for (long i = 0; i < lengths.Length; i++)
            lengths[i] = Math.Min(1L << batchShift, end - warmup - (i << batchShift));
        return lengths;
    }

    /// <summary>Gives a tally's sums in the first batches.</summary>
    public void ReadRow(Tally tally, Span<Int128> sums)
    {
        PackedIntegers row = rows[tally.CheckedIndex];
        for (int batch = 0; batch < sums.Length; batch++) sums[batch] = row.IsEmpty ? 0 : row[batch];
    }

    public Int128 Total(Tally tally) => rows[tally.CheckedIndex].Sum();

    /// <summary>A hash of every outcome and of every tally's total.</summary>
    public ulong Digest()
    {
        ulong digest = SplitMix.Combine(0, Outcomes);
        for (int number = 1; number <= rows.Length; number++)
        {
            if (number > Additions.First && number <= Additions.End) continue;
            Int128 total = Total(new Tally(number));
            digest = SplitMix.Combine(SplitMix.Combine(digest, (ulong)total), (ulong)(total >> 64));
        }

        foreach (long cell in Unbatched.Cells) digest = SplitMix.Combine(digest, (ulong)cell);
        return digest;
    }

    /// <summary>Adds rows after the model's tallies, for an engine's own sums.</summary>
    public void Widen(int rowCount) => Array.Resize(ref rows, rowCount);

    public void Clear()
    {
        Outcomes = 0;
        Array.Clear(histograms);
        foreach (PackedIntegers row in rows) row.ClearFrom(0);
    }

    public Ledger Copy()
    {
        Ledger copy = Blank(warmup, IsBatched);
        copy.Absorb(this);
        return copy;
    }

    /// <summary>The tallies of the first batches alone, and the time at which those end.</summary>
    public (Ledger Ledger, long End) FirstBatches(int count, long reached)
    {
        Ledger first = Copy();
        first.segmentBatches = Math.Min(segmentBatches, count);
        foreach (PackedIntegers row in first.rows) row.ClearFrom(count);
        return (first, Math.Min(reached, warmup + ((long)count << batchShift)));
    }

    /// <summary>Adds <paramref name="other"/>, whose batches it may lengthen.</summary>
    public void Absorb(Ledger other)
    {
        other.Coarsen(batchShift);
        Coarsen(other.batchShift);
        AbsorbCounts(other, asBatch: null);
        Unbatched.Absorb(other.Unbatched);
        for (int head = 0; head < other.Heads.Length; head++) HeadAt(head).Absorb(other.Heads[head]);
        segmentBatches = Math.Max(segmentBatches, other.segmentBatches);
        AddRow(ref segmentTicks, other.segmentTicks);
        for (int index = 0; index < rows.Length; index++) AddRow(ref rows[index], other.rows[index]);
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(rows.Length);
        writer.Write(histograms.Length);
        writer.Write(Outcomes);
        writer.Write(batchShift);
        writer.Write(segmentBatches);
        writer.Write(segmentTicks.Bytes);
        foreach (PackedIntegers row in rows) writer.Write(row.Bytes);
        foreach (LogHistogram? histogram in histograms)
        {
            if (histogram is null) writer.WriteNil();
            else histogram.Write(ref writer);
        }

        // Checkpoint format 2 ends here.
        foreach (BatchedCounts counts in CountsByBatch()) counts.Write(ref writer);
        writer.Write(Heads.Length);
        foreach (Ledger head in Heads) head.Write(ref writer);
        Unbatched.Write(ref writer);
    }

    /// <summary>Adds a ledger of the same model that <see cref="Write"/> wrote.</summary>
    public void Absorb(ref MessagePackReader reader)
    {
        int firstMissing = Additions.End - (rows.Length - reader.ReadInt32());
        int storedHistograms = reader.ReadInt32();
        var other = new Ledger(rows.Length, warmup, histograms.Length)
        {
            IsBatched = IsBatched,
            Unbatched = Unbatched.Blank(),
            Outcomes = reader.ReadUInt64(),
            batchShift = reader.ReadInt32(),
            segmentBatches = reader.ReadInt32(),
            segmentTicks = UnpackRow(ref reader),
        };
        for (int index = 0; index < rows.Length; index++)
            if (index < firstMissing || index >= Additions.End) other.rows[index] = UnpackRow(ref reader);
        for (int index = 0; index < storedHistograms; index++)
            if (!reader.TryReadNil()) other.HistogramAt(index).Absorb(ref reader);
        if (!reader.End)
        {
            foreach (BatchedCounts counts in other.CountsByBatch()) counts.Absorb(ref reader);
            int heads = reader.ReadInt32();
            for (int head = 0; head < heads; head++) HeadAt(head).Absorb(ref reader);
            other.Unbatched.Absorb(ref reader);
        }

        Absorb(other);
    }

    Ledger Blank(long itsWarmup, Predicate<int>? isBatched) => new(rows.Length, itsWarmup, histograms.Length)
    {
        IsBatched = isBatched,
        Additions = Additions,
        Unbatched = Unbatched.Blank(),
    };

    static PackedIntegers UnpackRow(ref MessagePackReader reader) =>
        reader.ReadBytes() is { IsEmpty: false } bytes ? PackedIntegers.Of(bytes.ToArray(), MaxBatches) : default;

    [MethodImpl(AggressiveOptimization)]
    void AddRow(ref PackedIntegers ours, PackedIntegers theirs)
    {
        for (int batch = 0; batch < theirs.Length; batch++) Made(ref ours).Add(batch, theirs[batch]);
    }

    ref PackedIntegers Made(ref PackedIntegers row)
    {
        if (row.IsEmpty) row = new(MaxBatches, width: rows.Length > MostWideTallies ? 1 : PackedIntegers.Widest);
        return ref row;
    }

    /// <summary>One for each histogram in use; a blank stands in for one that is not kept by batch.</summary>
    IEnumerable<BatchedCounts> CountsByBatch() =>
        histograms.OfType<LogHistogram>().Select(histogram => histogram.ByBatch ?? new());

    LogHistogram HistogramAt(int index) =>
        histograms[index] ??= new(
            isBatched: index < MostBatchedHistograms && IsBatched?.Invoke(index) != false,
            isNarrow: histograms.Length > MostWideHistograms);

    void AbsorbCounts(Ledger other, int? asBatch)
    {
        Outcomes += other.Outcomes;
        for (int index = 0; index < histograms.Length; index++)
            if (other.histograms[index] is { } counts) HistogramAt(index).Absorb(counts, asBatch);
    }

    [MethodImpl(NoInlining)]
    void AddAfterGrowing(Tally tally, long time, Int128 amount)
    {
        Cover(time + 1);
        Made(ref rows[tally.Index]).Add(BatchOf(time), amount);
    }

    void Coarsen(int shift)
    {
        if (shift <= batchShift) return;
        foreach (ref PackedIntegers row in rows.AsSpan()) row.Merge(shift - batchShift);
        foreach (LogHistogram? histogram in histograms) histogram?.ByBatch?.Coarsen(shift - batchShift);
        batchShift = shift;
    }
}
