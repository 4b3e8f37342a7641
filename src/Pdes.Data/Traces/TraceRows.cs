using Pdes.Data.Captures;
using Pdes.Data.Tables;

namespace Pdes.Data.Traces;

/// <summary>The arrivals of a table or a capture, in the order of the file.</summary>
sealed class TraceRows : IDisposable
{
    /// <summary>Two such times can be subtracted without overflow.</summary>
    public const decimal LatestTime = 1e27m;

    readonly TraceQuery query;
    readonly IRowSource rows;
    readonly ReadLog log;
    readonly TimeLine timeLine;

    // Null once it has had its say, or if the user has given a unit.
    DisguisedTimes? disguised;

    public TraceRows(DataFile file, TraceQuery query, SpooledTrace spool, ReadLog log)
    {
        (this.query, this.log) = (query, log);
        rows = Open(file);
        Amounts = new(rows, query.Column.Unit);
        Extras = TraceExtras.FieldsOf(query).Any() ? new(query, (TableReader)rows, spool, log) : null;
        timeLine = new(rows, Amounts, query, log);
        disguised = query.Column.Unit is null ? new() : null;
    }

    /// <summary>Of the times.</summary>
    public Amounts Amounts { get; }

    public TraceExtras? Extras { get; }

    [MethodImpl(AggressiveInlining)]
    public bool TryRead(out TraceRow row)
    {
        while (rows.MoveNext())
        {
            if ((Extras is null ? (0, 0) : Extras.Read()) is not var (service, label))
            {
                log.Skip(SkipReason.BlankCell, rows.Line);
                continue;
            }

            ReadOnlySpan<Value> values = rows.Values;
            decimal time = timeLine.TimeOf(values[TraceField.Time]);
            if (time.Scale == 0 && Math.Abs(time) > LatestTime)
                throw Refuse(rows.Line, $"{time} is too large for a time");
            if (disguised is not null) Watch(time);
            row = new(time, rows.Line, query.HasSizes ? SizeOf(values[TraceField.Size].Amount) : 0, label, service);
            return true;
        }

        Finish();
        row = default;
        return false;
    }

    public InvalidDataException Refuse(long line, string problem) => rows.Refuse(line, problem);

    public void Dispose() => rows.Dispose();

    IRowSource Open(DataFile file)
    {
        Field[] extraFields = [.. TraceExtras.FieldsOf(query)];
        if (CaptureReader.IsCapture(file))
        {
            if (extraFields is [] && query.Column.Hints.Where.Count == 0) return CaptureReader.Open(file, log);
            throw new InvalidDataException(
                $"'{file.Path}' is a packet capture, which has no 'service' or 'class', and no columns for 'where'");
        }

        List<Field> fields = [new(query.Column.Columns, Meaning.Moment)];
        if (query.HasSizes && query.SizeColumn is null)
            throw new InvalidDataException($"'{file.Path}' is a table, so 'size' must name its column of sizes");
        if (query.HasSizes) fields.Add(new([query.SizeColumn!], Meaning.Count));
        fields.AddRange(extraFields);
        return TableReader.Open(file, fields, query.Column.Hints, log, TraceStart.NamesDay(query.Start));
    }

    void Watch(decimal time)
    {
        disguised!.Add(time, rows.Line);
        if (disguised.IsFull) Unmask();
    }

    void Unmask()
    {
        bool saysDate = rows is TableReader table && HeaderWords.HasAny(table.HeaderOf(0), "date", "datetime", "datum");
        if (Amounts.Form == Form.Number && disguised?.Problem(saysDate, log) is { } problem)
            throw Refuse(disguised.FirstLine, problem);
        disguised = null;
    }

    void Finish()
    {
        Unmask();
        timeLine.Finish();
        HeaderWords.NoteUnit(rows, TraceField.Time, Amounts, log);
    }

    [MethodImpl(AggressiveInlining)]
    int SizeOf(decimal cell)
    {
        double size = Decimals.ToDouble(cell);
        return size >= 0 && size == (int)size ? (int)size : throw NoSize(cell);
    }

    InvalidDataException NoSize(decimal cell) =>
        Refuse(rows.Line, $"a size must be a whole number from 0 to {int.MaxValue}, but is {cell}");
}
