namespace Pdes.Arrivals;

/// <summary>
/// The merged arrivals of all sources, made one cache-sized block at a time so that none need be kept.
/// </summary>
sealed unsafe class ArrivalStream : IDisposable
{
    readonly SourceReader[] readers;
    readonly SourceCursor[] blockStart;
    readonly ArrivalNamer? namer;
    readonly int bufferLength, wantedBlock;
    NativeBuffer<long> unmerged;
    TimeSorter sorter;
    long span;

    public ArrivalStream(IRelaxableQueue queue)
    {
        OnOffSource[] sources = [.. queue.Sources];
        double rate = sources.Sum(source => source.Rate);
        namer = queue.UnlikeArrivals is null ? null : new();

        // Every source is visited once a block, so many sources need longer blocks and shorter buffers.
        bufferLength = sources.Length switch { <= 32 => 128, <= 2048 => 64, _ => 8 };
        wantedBlock = Math.Max(1536, Math.Min(32 * sources.Length, 1 << 20));
        TypicalSpan = (long)Math.Clamp(wantedBlock / rate, 1, TimeScale.MaxTicks);
        span = TypicalSpan;
        readers = Array.ConvertAll(sources, source => SourceReader.For(source, bufferLength, sources.Length));
        blockStart = new SourceCursor[sources.Length];
        unmerged = new(4 * wantedBlock + bufferLength);
    }

    /// <summary>The time that one block usually covers.</summary>
    public long TypicalSpan { get; }

    /// <summary>All arrivals before this time have been returned.</summary>
    public long Time { get; private set; }

    public void MoveTo(long time, ReadOnlySpan<SourceCursor> cursors)
    {
        Time = time;
        for (int i = 0; i < readers.Length; i++) readers[i].Cursor = cursors[i];
    }

    [MethodImpl(AggressiveOptimization)]
    public void Save(Span<SourceCursor> cursors)
    {
        for (int i = 0; i < readers.Length; i++) cursors[i] = readers[i].Cursor;
    }

    /// <summary>
    /// Advances <see cref="Time"/>, at most to <paramref name="limit"/>, and returns the arrivals passed, in order.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public ArrivalBlock Next(long limit)
    {
        Save(blockStart);
        long from = Time, to;
        int count;
        while (true)
        {
            to = Math.Min(limit, from + span);
            if (TryRead(to, out count)) break;

            // A dense burst: look at less time, or if this is one instant, make more room.
            MoveTo(from, blockStart);
            if (to - from > 1) span = Math.Max(1, (to - from) / 4);
            else unmerged.Reserve(checked(2 * unmerged.Capacity));
        }

        if (count < wantedBlock / 2) span = Math.Min(2 * span, TypicalSpan);
        Time = count > 0 ? to : EndOfSilence(to, limit);
        var read = new ReadOnlySpan<long>(unmerged.Items, count);
        ReadOnlySpan<long> merged = readers.Length == 1 ? read : sorter.Sort(unmerged.Items, count, from, to);
        return new(from, Time, merged, namer is null ? [] : namer.Name(read, merged, blockStart, readers));
    }

    public void Dispose()
    {
        unmerged.Dispose();
        sorter.Dispose();
    }

    /// <summary>
    /// A recording may pause for long, or be over. No source changes its period before the time returned.
    /// </summary>
    long EndOfSilence(long time, long limit)
    {
        foreach (SourceReader reader in readers) limit = Math.Min(limit, reader.Cursor.NextChange);
        return Math.Max(time, limit);
    }

    [MethodImpl(AggressiveInlining)]
    bool TryRead(long to, out int count)
    {
        long* output = unmerged.Items;
        long* full = output + unmerged.Capacity - bufferLength;
        for (int i = 0; i < readers.Length && output != null; i++) output = readers[i].Read(to, output, full);
        count = (int)(output - unmerged.Items);
        return output != null;
    }
}
