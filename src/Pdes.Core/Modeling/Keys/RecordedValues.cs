namespace Pdes.Modeling;

/// <summary>One value for each row of a trace, of which a block is held at a time.</summary>
/// <param name="read">Fills a span from a first row.</param>
sealed class RecordedValues<T>(long count, Action<long, Span<T>> read) where T : unmanaged
{
    const int BlockLength = 4096;

    readonly T[] block = new T[Math.Min(BlockLength, count)];
    long first;
    int length;

    public T this[long index]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            if ((ulong)(index - first) >= (ulong)length) ReadBlock(index);
            return block[index - first];
        }
    }

    void ReadBlock(long index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, count);
        first = index - index % BlockLength;
        length = (int)Math.Min(BlockLength, count - first);
        read(first, block.AsSpan(0, length));
    }
}
