namespace Pdes.Data.Traces;

/// <summary>
/// Streams a table or a capture into a spool of ordered times, from which the start has been taken exactly.
/// </summary>
sealed class TraceImport : IDisposable
{
    // Plain numbers from here on, within a factor of 2 of each other, count from 1970.
    const decimal LeastStamp = 1e9m;

    // Dates without a year lie before this.
    const decimal EarliestDate = -2e9m;

    readonly DataFile file;
    readonly TraceQuery query;
    readonly ReadLog log;
    readonly TraceRows rows;
    readonly SpoolWriter writer;
    decimal? start;
    decimal earliest, latest;

    TraceImport(DataFile file, TraceQuery query, SpooledTrace spool)
    {
        (this.file, this.query) = (file, query);
        log = new(query.Column);
        rows = new(file, query, spool, log);
        writer = new(spool, query.HasSizes);
    }

    Amounts Amounts => rows.Amounts;

    /// <summary>Dates and clock times count from the first row, and plain numbers from 0.</summary>
    string StartText => query.Start ?? (Amounts.Form is Form.Date or Form.Clock ? TraceQuery.First : "0");

    /// <summary>Most files are in order, so only one that turns out not to be is read again and sorted.</summary>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static TraceFacts Read(string path, TraceQuery query, SpooledTrace spool)
    {
        var file = new DataFile(path);
        InvalidDataException? disorder = null;
        if (query.Sorts != true)
        {
            using var inOrder = new TraceImport(file, query, spool);
            disorder = inOrder.WriteInOrder();
            if (disorder is null) return inOrder.Finish();
            spool.Clear();
        }

        using var sorted = new TraceImport(file, query, spool);
        sorted.WriteSorted();
        if (disorder is null) return sorted.Finish();
        if (sorted.Amounts.Form != Form.Date && sorted.latest > 2 * sorted.earliest) throw disorder;
        sorted.log.Note("Its rows were not in the order of time, and were sorted.");
        return sorted.Finish();
    }

    public void Dispose() => rows.Dispose();

    /// <summary>
    /// If the rows step back too far for that, it returns why. It throws that if they may not be sorted.
    /// </summary>
    InvalidDataException? WriteInOrder()
    {
        var window = new ReorderWindow(log);
        decimal time = 0;
        while (rows.TryRead(out TraceRow row))
        {
            window.Add(row);
            time = row.Time;
            if (!window.IsFull) continue;
            if (window.FarStep is not null) break;
            Write(window.Settled);
            window.DropSettled();
        }

        ReadOnlySpan<TraceRow> rest = window.Finish(Amounts.AreSeconds ? " s" : "");
        if (window.FarStep is not var (line, howMany))
        {
            Write(rest);
            return null;
        }

        InvalidDataException refusal = rows.Refuse(line, $"the time steps back past {howMany} rows, as if a clock was "
            + "reset or the column held no times. If the rows are only out of order, set sort = true");
        bool isBeyondDoubt = time > (Amounts.Form == Form.Date ? EarliestDate : LeastStamp);
        return isBeyondDoubt && query.Sorts is null ? refusal : throw refusal;
    }

    void WriteSorted()
    {
        using var sorter = new RowSorter();
        while (rows.TryRead(out TraceRow row)) sorter.Add(row);
        sorter.Drain(Write);
    }

    TraceFacts Finish()
    {
        if (start is null) throw log.NothingRead(file.Path);
        if (writer.Count == 0)
            throw new InvalidDataException(
                $"start = \"{StartText}\" is {start - latest} after the last time in '{file.Path}'");

        TraceOutline outline = writer.Finish();
        outline = rows.Extras?.Finish(outline) ?? outline;
        DataSummary summary = log.Summary(outline.Count, outline.First, outline.Last, Amounts.AreSeconds);
        bool isPlainStart = !Amounts.AreSeconds && query.Start != TraceQuery.First;
        return new(outline, summary, StartText, isPlainStart ? start.Value : 0) { Classes = rows.Extras?.Labels ?? [] };
    }

    void Write(ReadOnlySpan<TraceRow> ordered)
    {
        if (ordered.IsEmpty) return;
        start ??= FindStart(ordered[0]);
        latest = ordered[^1].Time;
        bool startsAtZero = start == 0;
        foreach (ref readonly TraceRow row in ordered)
        {
            double time = Decimals.ToDouble(startsAtZero ? row.Time : row.Time - start.Value);
            if (time < 0)
            {
                log.Skip(SkipReason.BeforeStart, row.Line);
                continue;
            }

            writer.Add(time, row.Size, row.Line);
            rows.Extras?.Write(row);
        }
    }

    decimal FindStart(TraceRow first)
    {
        earliest = first.Time;
        decimal found = TraceStart.Find(StartText, query, Amounts, earliest);
        if (Math.Abs(found) > TraceRows.LatestTime)
            throw new InvalidDataException($"start = \"{StartText}\" is too large");
        if (query.Start is not null || earliest >= found) return found;
        throw rows.Refuse(first.Line, $"'{earliest}' is before 0. To count from the first row, set start = \"first\"");
    }
}
