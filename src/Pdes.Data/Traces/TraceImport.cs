using Pdes.Data.Captures;
using Pdes.Data.Tables;

namespace Pdes.Data.Traces;

/// <summary>
/// Streams a table or a capture into a spool of ordered times, from which the start has been taken exactly.
/// </summary>
sealed class TraceImport(TraceQuery query, IRowSource rows, ReadLog log, SpooledTrace spool)
{
    // Two such times can be subtracted without overflow.
    const decimal LatestTime = 1e27m;

    readonly Amounts amounts = new(rows, query.Column.Unit);
    readonly SpoolWriter writer = new(spool, query.HasSizes);
    readonly TraceExtras? extras = TraceExtras.FieldsOf(query).Any() ? new(query, (TableReader)rows, spool) : null;
    decimal? start;
    decimal latest;

    /// <summary>Dates and clock times count from the first row, and plain numbers from 0.</summary>
    string StartText => query.Start ?? (amounts.Form is Form.Date or Form.Clock ? TraceQuery.First : "0");

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static TraceFacts Read(string path, TraceQuery query, SpooledTrace spool)
    {
        var log = new ReadLog(query.Column);
        using IRowSource rows = Open(new DataFile(path), query, log);
        return new TraceImport(query, rows, log, spool).Run(path);
    }

    static IRowSource Open(DataFile file, TraceQuery query, ReadLog log)
    {
        Field[] extraFields = [.. TraceExtras.FieldsOf(query)];
        if (extraFields.Length > 0 && CaptureReader.IsCapture(file))
            throw new InvalidDataException($"'{file.Path}' is a packet capture, which has no 'service' or 'class'");
        if (CaptureReader.IsCapture(file)) return CaptureReader.Open(file, log);
        List<Field> fields = [new(query.Column.Columns, Meaning.Moment)];
        if (query.HasSizes && query.SizeColumn is null)
            throw new InvalidDataException($"'{file.Path}' is a table, so 'size' must name its column of sizes");
        if (query.HasSizes) fields.Add(new([query.SizeColumn!], Meaning.Count));
        fields.AddRange(extraFields);
        return TableReader.Open(file, fields, query.Column.Hints, log, TraceStart.NamesDay(query.Start));
    }

    TraceFacts Run(string path)
    {
        var timeLine = new TimeLine(rows, amounts, log);
        var window = new ReorderWindow(rows, log);
        while (rows.MoveNext())
        {
            if (extras?.TryHold() == false)
            {
                log.Skip(SkipReason.BlankCell, rows.Line);
                continue;
            }

            ReadOnlySpan<Value> values = rows.Values;
            decimal time = timeLine.TimeOf(values[TraceField.Time]);
            if (time.Scale == 0 && Math.Abs(time) > LatestTime)
                throw rows.Refuse(rows.Line, $"{time} is too large for a time");
            int size = query.HasSizes ? SizeOf(values[TraceField.Size].Amount) : 0;
            window.Add(new(time, size, rows.Line));
            if (!window.IsFull) continue;
            Write(window.Settled);
            window.DropSettled();
        }

        Write(window.Finish(amounts.AreSeconds ? " s" : ""));
        if (start is null) throw log.NothingRead(path);
        if (writer.Count == 0)
        {
            string problem = $"start = \"{StartText}\" is {start - latest} after the last time in '{path}'";
            throw new InvalidDataException(problem);
        }

        TraceOutline outline = writer.Finish();
        outline = extras?.Finish(outline) ?? outline;
        DataSummary summary = log.Summary(outline.Count, outline.First, outline.Last, amounts.AreSeconds);
        bool isPlainStart = !amounts.AreSeconds && query.Start != TraceQuery.First;
        return new(outline, summary, StartText, isPlainStart ? start.Value : 0) { Classes = extras?.Labels ?? [] };
    }

    [MethodImpl(AggressiveInlining)]
    int SizeOf(decimal cell)
    {
        double size = Decimals.ToDouble(cell);
        return size >= 0 && size == (int)size ? (int)size : throw NoSize(cell);
    }

    InvalidDataException NoSize(decimal cell) =>
        rows.Refuse(rows.Line, $"a size must be a whole number from 0 to {int.MaxValue}, but is {cell}");

    void Write(ReadOnlySpan<TraceRow> ordered)
    {
        if (ordered.IsEmpty) return;
        start ??= FindStart(ordered[0]);
        latest = ordered[^1].Time;
        bool startsAtZero = start == 0;
        foreach (ref readonly TraceRow row in ordered)
        {
            double time = Decimals.ToDouble(startsAtZero ? row.Time : row.Time - start.Value);
            if (time < 0) log.Skip(SkipReason.BeforeStart, row.Line);
            else writer.Add(time, row.Size);
            extras?.Release(row.Line, isReplayed: time >= 0);
        }
    }

    static bool IsDateWithoutMarks(decimal number) =>
        number is > 1990e10m and < 2100e10m && Cells.IsValue(Decimals.Text(number).Insert(8, "T"));

    decimal FindStart(TraceRow earliest)
    {
        if (!amounts.AreSeconds && IsDateWithoutMarks(earliest.Time))
        {
            throw rows.Refuse(earliest.Line, $"'{earliest.Time}' looks like a date and a time. "
                + "If it is, put a T between them, as in 20240301T080000; if it is a plain number, give its 'unit'");
        }

        decimal found = TraceStart.Find(StartText, query, amounts, earliest.Time);
        if (Math.Abs(found) > LatestTime) throw new InvalidDataException($"start = \"{StartText}\" is too large");
        if (query.Start is null && earliest.Time < found)
        {
            string problem = $"'{earliest.Time}' is before 0. To count from the first row, set start = \"first\"";
            throw rows.Refuse(earliest.Line, problem);
        }

        return found;
    }
}
