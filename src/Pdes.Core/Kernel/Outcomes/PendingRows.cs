namespace Pdes.Kernel;

/// <summary>Where a row stands among all: by its date, and then as a sequential run would write them.</summary>
/// <param name="Cause">The event that wrote it.</param>
readonly record struct RowKey(long Date, Envelope Cause)
{
    [MethodImpl(AggressiveInlining)]
    public bool Precedes(in RowKey other) => Date != other.Date ? Date < other.Date : Cause.Precedes(other.Cause);
}

interface IRowVisitor
{
    /// <summary>The row stays where it is until another is added.</summary>
    unsafe void Visit(in RowKey key, byte* row);
}

/// <summary>The rows of one table that this rank's LPs have written, until they are final and are taken.</summary>
sealed unsafe class PendingRows(int rowBytes) : IDisposable
{
    // The date of a row that has been taken or retracted.
    const long Gone = -1;

    Ring rows = new(sizeof(RowKey) + ((rowBytes + 7) & ~7));

    /// <summary>With any that have gone from between the others.</summary>
    public long Count => rows.Tail - rows.Head;

    /// <summary>Returns the row's position.</summary>
    [MethodImpl(AggressiveInlining)]
    public long Add<TRow>(long date, in Envelope cause, in TRow row) where TRow : unmanaged
    {
        var key = (RowKey*)rows.Append();
        *key = new(date, cause);
        *(TRow*)(key + 1) = row;
        return rows.Tail - 1;
    }

    [MethodImpl(AggressiveInlining)]
    public void Retract(long position) => *(RowKey*)rows[position] = new(Gone, default);

    /// <summary>Takes those of the events before <paramref name="time"/>, in the order of their writing.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Take<TVisitor>(long time, ref TVisitor visitor) where TVisitor : IRowVisitor
    {
        long firstKept = rows.Tail;
        for (long position = rows.Head; position < rows.Tail; position++)
        {
            var key = (RowKey*)rows[position];
            if (key->Date == Gone) continue;
            if (key->Cause.Time >= time)
            {
                firstKept = Math.Min(firstKept, position);
                continue;
            }

            visitor.Visit(*key, (byte*)(key + 1));
            if (firstKept < position) Retract(position);
        }

        rows.Head = firstKept;
    }

    public void Dispose() => rows.Dispose();
}
