namespace Pdes.Data.Traces;

/// <summary>
/// Puts a trace in order where it steps back a little, as a capture on several cores does. Rows at one time keep their
/// order. It gives up on a long way back.
/// </summary>
sealed class ReorderWindow(ReadLog log)
{
    const int MostRowsBack = 10_000, AlwaysLittle = 16, MostHeld = 4 * MostRowsBack;

    TraceRow[] held = new TraceRow[AlwaysLittle];
    int count;
    long rows, rowsMoved;
    decimal earliest;
    (int Rows, long Line) furthest;
    (decimal Time, long Line) longest;

    /// <summary>Whether it must be emptied, or has given up.</summary>
    public bool IsFull => count == MostHeld || FarStep is not null;

    /// <summary>The row at which it gave up, and how many rows that stepped back past.</summary>
    public (long Line, string HowMany)? FarStep { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public void Add(in TraceRow row)
    {
        if (count == held.Length) Array.Resize(ref held, Math.Min(4 * count, MostHeld));
        int place = count == 0 || Decimals.IsAtLeast(row.Time, held[count - 1].Time) ? count : MakeRoomFor(row);
        if (place == 0) earliest = row.Time;
        held[place] = row;
        count++;
        rows++;
    }

    /// <summary>The rows that nothing can come before any more. They hold until <see cref="DropSettled"/>.</summary>
    public ReadOnlySpan<TraceRow> Settled => held.AsSpan(0, count - MostRowsBack - 1);

    public void DropSettled()
    {
        held.AsSpan(Settled.Length, MostRowsBack + 1).CopyTo(held);
        count = MostRowsBack + 1;
    }

    /// <summary>Once all rows have been added, those that are left.</summary>
    public ReadOnlySpan<TraceRow> Finish(string unit)
    {
        if (furthest.Rows > Math.Max(AlwaysLittle, rows / 4))
            FarStep ??= (furthest.Line, $"{furthest.Rows:N0} of {rows:N0}");
        if (rows > 2 && longest.Time > 0.95m * (held[count - 1].Time - earliest))
            FarStep ??= (longest.Line, "nearly all the time of the");
        if (rowsMoved > 0)
        {
            log.Note($"{rowsMoved:N0} of its rows stepped back in time and were sorted into place. "
                + $"The longest step, at row {longest.Line}, is {(double)longest.Time:G5}{unit}.");
        }

        return held.AsSpan(0, count);
    }

    int MakeRoomFor(in TraceRow row)
    {
        int place = 0;
        int later = count - 1;
        while (place < later)
        {
            int middle = (place + later) / 2;
            if (held[middle].Time > row.Time) later = middle;
            else place = middle + 1;
        }

        int passed = count - place;
        if (passed > MostRowsBack) FarStep = (row.Line, $"more than {MostRowsBack:N0}");
        decimal step = held[count - 1].Time - row.Time;
        if (passed > furthest.Rows) furthest = (passed, row.Line);
        if (step > longest.Time) longest = (step, row.Line);
        rowsMoved++;
        Array.Copy(held, place, held, place + 1, passed);
        return place;
    }
}
