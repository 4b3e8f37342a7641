namespace Pdes.Data.Traces;

/// <summary>Appends single values to a spool, a block at a time.</summary>
sealed class SpoolBuffer<T>(Spool<T> spool) where T : unmanaged
{
    const int BlockLength = 8192;

    readonly T[] block = new T[BlockLength];
    int held;

    public long Count => spool.Count + held;

    [MethodImpl(AggressiveInlining)]
    public void Add(T value)
    {
        if (held == BlockLength) Flush();
        block[held] = value;
        held++;
    }

    public void Flush()
    {
        if (held > 0) spool.Append(block.AsSpan(0, held));
        held = 0;
    }
}
