using Pdes.Data.Tables;

namespace Pdes.Data;

/// <summary>Reads the typed columns of a model's table. A row is taken whole, or not at all.</summary>
sealed class TableImport(TableQuery query, IRowSource rows, int[] fieldOf)
{
    const int MostRows = 10_000_000;

    readonly ColumnCells[] columns = [.. query.Columns.Select(_ => new ColumnCells())];
    readonly Amounts[] amounts = [.. query.Columns.Select(_ => new Amounts(rows, query.Source.Unit))];

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static TableCells Read(string path, TableQuery query) =>
        Read(new DataFile(path), query, new(query.Source) { RefusesBlanks = true }, onRow: null);

    /// <param name="onRow">It sees the reader at each row of a table.</param>
    public static TableCells Read(DataFile file, TableQuery query, ReadLog log, Action<TableReader>? onRow)
    {
        Field[] asked = [.. query.Columns.Select(FieldOf)];
        int[] order = [.. Enumerable.Range(0, asked.Length)
            .OrderBy(column => (asked[column].IsOptional, asked[column].IsAside))];
        Field[] fields = Array.ConvertAll(order, column => asked[column]);

        // The header is found by a name that it must have.
        fields[0] = fields[0] with { IsOptional = false };
        using IRowSource rows = TableReader.Open(file, fields, query.Source.Hints, log);
        int[] fieldOf = new int[order.Length];
        foreach ((int field, int column) in order.Index()) fieldOf[column] = field;
        return new TableImport(query, rows, fieldOf).Run(file.Path, log, onRow);
    }

    public static Meaning MeaningOf(CellKind kind) => kind switch
    {
        CellKind.Whole => Meaning.Count,
        CellKind.Number => Meaning.Number,
        CellKind.Time => Meaning.Length,
        CellKind.Bytes => Meaning.Bytes,
        CellKind.BitRate => Meaning.BitRate,
        _ => Meaning.Text,
    };

    static Field FieldOf(WantedColumn column) =>
        new(column.Name is null ? [] : [column.Name], MeaningOf(column.Kind)) { IsOptional = column.IsOptional };

    TableCells Run(string path, ReadLog log, Action<TableReader>? onRow)
    {
        var lines = new List<long>();
        while (rows.MoveNext())
        {
            if (lines.Count == MostRows) throw Refuse($"the file has more than the limit of {MostRows} rows");
            lines.Add(rows.Line);
            for (int column = 0; column < columns.Length; column++) TakeCell(column);
            if (rows is TableReader table) onRow?.Invoke(table);
        }

        if (log.FirstLineOf(SkipReason.BlankCell) is { } line)
            throw rows.Refuse(line, $"a value is blank or NA. {log.RemedyForValue(line, isBlank: true)}");
        if (lines.Count == 0) throw log.NothingRead(path, "rows");
        foreach ((int column, WantedColumn wanted) in query.Columns.Index())
        {
            if (wanted.Kind == CellKind.Time && columns[column].IsPresent && !query.Source.IsList)
                HeaderWords.NoteUnit(rows, fieldOf[column], amounts[column], log);
        }

        return new(path, lines, columns, Summarize(log, lines.Count));
    }

    DataSummary Summarize(ReadLog log, int count)
    {
        int main = Array.IndexOf(fieldOf, 0);
        double[] values = [.. columns[main].Numbers, .. columns[main].Wholes.Select(whole => (double)whole)];
        bool isInSeconds = query.Columns[main].Kind == CellKind.Time && amounts[main].AreSeconds;
        IEnumerable<WantedColumn> present = query.Columns.Where((_, at) => columns[at].IsPresent);
        string names = string.Join(", ", present.Select(column => column.Name?.Trim()));
        DataSummary summary =
            log.Summary(count, values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max(), isInSeconds);
        return summary with
        {
            Column = names.Length > 0 ? names : null,
            Contents = columns.Length == 1 && values.Length > 0 ? null : "",
        };
    }

    void TakeCell(int column)
    {
        int field = fieldOf[column];
        var table = rows as TableReader;
        if (table?.Has(field) == false) return;
        ColumnCells cells = columns[column];
        if (query.Columns[column].Kind == CellKind.Text)
        {
            cells.Texts.Add(TextOf(table!, column));
            return;
        }

        Value? cell = table is null ? rows.Values[0] : table.ValueOf(field);
        if (cell is null && !query.Columns[column].IsOptional) throw Blank(column);
        switch (query.Columns[column].Kind)
        {
            case CellKind.Whole:
                cells.Wholes.Add(cell is null ? ColumnCells.BlankWhole : WholeOf(cell.Value.Amount, column));
                break;
            case CellKind.Number or CellKind.Bytes or CellKind.BitRate:
                ReadOnlySpan<char> text = table is null ? [] : table.CellOf(field);
                cells.Numbers.Add(cell is null ? double.NaN : NumberText.ToDouble(cell.Value.Amount, text));
                break;
            default:
                cells.Numbers.Add(cell is null ? double.NaN : Decimals.ToDouble(amounts[column].LengthOf(cell.Value)));
                break;
        }
    }

    string TextOf(TableReader table, int column)
    {
        string text = table.TextOf(fieldOf[column]);
        return text.Length > 0 || query.Columns[column].IsOptional ? text : throw Blank(column);
    }

    InvalidDataException Blank(int column) =>
        Refuse($"column '{query.Columns[column].Name}' is blank. {Refusal.SkipRemedyFor(rows.Line)}");

    long WholeOf(decimal amount, int column)
    {
        if (decimal.IsInteger(amount) && Math.Abs(amount) <= long.MaxValue) return (long)amount;
        string place = FieldOf(query.Columns[column]).Place;
        throw Refuse($"'{Decimals.Text(amount)}' is not a whole number of up to 18 digits{place}");
    }

    InvalidDataException Refuse(string problem) => rows.Refuse(rows.Line, problem);
}
