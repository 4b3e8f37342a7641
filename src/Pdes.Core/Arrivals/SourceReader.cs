namespace Pdes.Arrivals;

/// <summary>Generates one source's arrivals from any cursor, drawing gaps and periods a buffer at a time.</summary>
abstract unsafe class SourceReader
{
    const double FewCellsPerBurst = 6;

    // A sparse reader takes over a kilobyte.
    const int MostSparseReaders = 1 << 15;

    public abstract SourceCursor Cursor { get; set; }

    public static SourceReader For(OnOffSource source, int bufferLength, int sourceCount)
    {
        bool isSparse = source.IsBursty && source.Ons.MeanTicks < FewCellsPerBurst * source.Gaps.MeanTicks;
        return isSparse && sourceCount <= MostSparseReaders
            ? new SparseReader(source, bufferLength)
            : new BurstReader(source, bufferLength);
    }

    /// <summary>
    /// Writes the arrivals before <paramref name="end"/>, and returns the place after the last. If that would
    /// pass <paramref name="full"/> it returns null, and the cursor must be set again. It may write one
    /// buffer's length past <paramref name="full"/>.
    /// </summary>
    public abstract long* Read(long end, long* output, long* full);
}
