namespace Pdes.Data.Tables;

/// <summary>Reads a file whose values all stand in one row.</summary>
sealed class OneRowReader(
    DataFile file, TableLayout layout, Meaning meaning, TableHints hints, CellReader cells, ReadLog log) : IRowSource
{
    readonly RowScanner scanner = RowScanner.Open(file, layout, hints);
    readonly Value[] values = new Value[1];
    readonly Row row = new();
    int column, width;

    public long Line => row.Line;

    public ReadOnlySpan<Value> Values => values;

    public bool MoveNext()
    {
        while (column < width || FindRow())
        {
            ReadOnlySpan<char> cell = row[column];
            column++;
            if (hints.IsBlank(cell))
            {
                log.Skip(SkipReason.BlankCell, Line);
                continue;
            }

            try
            {
                values[0] = cells.Read(cell, meaning) ?? throw new CellException("is not a number or a time");
                return true;
            }
            catch (CellException error)
            {
                throw Refuse(Line, $"{Cells.Quote(cell)} {error.Message}");
            }
        }

        return false;
    }

    public InvalidDataException Refuse(long line, string problem) => Refusal.At(file.Path, line, problem);

    public void Dispose() => scanner.Dispose();

    bool FindRow()
    {
        while (scanner.Read(row))
        {
            if (row.FilledCount == 0) continue;
            if (scanner.IsListed || scanner.IsMarked)
                log.Skip(scanner.IsListed ? SkipReason.Listed : SkipReason.Comment, Line);
            else if (!Cells.IsValue(row[0]) && !Strays.IsBrokenValue(row[0]))
                log.Skip(width == 0 ? SkipReason.Title : SkipReason.Footer, Line);
            else
                return BeginRow();
        }

        return false;
    }

    bool BeginRow()
    {
        if (width > 0 || row.FilledCount == 1)
            throw Refuse(Line, $"{row.Quoted} stands apart from a row of values. {Refusal.SkipRemedy}");
        width = row.FilledCount;
        return true;
    }
}
