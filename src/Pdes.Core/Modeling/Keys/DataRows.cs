using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// A table in a data file. Ask for its columns in the model's constructor, each by its header or by its number from 1
/// as text. A column with a fallback may be absent or have blank cells; in any other a blank cell is an error. The
/// file is read when a value is first used, and has no rows if that fails. Ask for all columns before that, as any
/// later one has the file read again.
/// </summary>
public sealed class DataRows
{
    readonly ScenarioKeys keys;
    readonly ColumnQuery source;
    readonly List<WantedColumn> wanted = [];
    readonly List<Action<ColumnCells?>> fillers = [];
    TableCells? cells;
    int columnsRead;
    bool isClosed;

    internal DataRows(ScenarioKeys keys, ColumnQuery source)
    {
        this.keys = keys;
        this.source = source;
        keys.Reading.Rows.Add(this);
    }

    internal NetworkPart? Part { get; init; }

    internal ScheduleQuery? Schedule { get; init; }

    /// <summary>Of a schedule that has been read; null if its table does not tell.</summary>
    internal double? SecondsOfStep => Schedule is not null && cells?.Columns is [_, { Numbers: [var step] }]
        ? step
        : null;

    public int Count
    {
        get
        {
            if (wanted.Count == 0) throw new ModelException($"Ask for a column of '{source.File}' before its Count.");
            Read();
            return cells?.Lines.Count ?? 0;
        }
    }

    /// <summary>Whole numbers in [<paramref name="min"/>, <paramref name="max"/>].</summary>
    public Column<long> Whole(
        string column, long min = long.MinValue, long max = long.MaxValue, long? fallback = null) =>
        Wholes(column, min, max, fallback);

    /// <summary>Numbers in [<paramref name="min"/>, <paramref name="max"/>].</summary>
    public Column<double> Number(
        string column, double min = double.MinValue, double max = double.MaxValue, double? fallback = null) =>
        Numbers(column, CellKind.Number, min, max, fallback);

    /// <summary>Lengths of time: plain numbers, or such as "20 ms" and "0:03:00", which are in seconds.</summary>
    public Column<double> Time(string column, double min = 0, double max = double.MaxValue, double? fallback = null) =>
        Numbers(column, CellKind.Time, min, max, fallback);

    /// <summary>Amounts of data: plain numbers of bytes, or such as "64kB".</summary>
    public Column<double> Bytes(string column, double min = 0, double? fallback = null) =>
        Numbers(column, CellKind.Bytes, min, double.MaxValue, fallback);

    /// <summary>Rates: plain numbers of bits a second, or such as "10Gbps".</summary>
    public Column<double> BitRate(string column, double? fallback = null) =>
        Numbers(column, CellKind.BitRate, 0, double.MaxValue, fallback);

    public Column<string> Text(string column, string? fallback = null) =>
        Ask(new(column, CellKind.Text, fallback is not null), (found, row) =>
            found.IsPresent && found.Texts[row].Length > 0 ? found.Texts[row] : fallback!);

    /// <summary>Notes an error about a row, from 0, with its file and line. The first one is shown.</summary>
    public void Reject(int row, string problem)
    {
        Read();
        if (cells is not null) keys.Reject("file", $"{cells.Path}:{cells.Lines[row]}: {problem}");
    }

    internal Column<long> Wholes(string? column, long min, long max, long? fallback) =>
        Ask(new(column, CellKind.Whole, fallback is not null), (found, row) =>
        {
            if (!found.IsPresent || found.Wholes[row] == ColumnCells.BlankWhole) return fallback!.Value;
            long value = found.Wholes[row];
            if (value < min) RejectValue(row, column, $"at least {min}, but is {value}");
            if (value > max) RejectValue(row, column, $"at most {max}, but is {value}");
            return Math.Clamp(value, min, max);
        });

    internal Column<double> Numbers(string? column, CellKind kind, double min, double max, double? fallback) =>
        Ask(new(column, kind, fallback is not null), (found, row) =>
        {
            if (!found.IsPresent || double.IsNaN(found.Numbers[row])) return fallback!.Value;
            double value = found.Numbers[row];
            if (value < min) RejectValue(row, column, $"at least {Decimals.Text(min)}, but is {Decimals.Text(value)}");
            if (value > max) RejectValue(row, column, $"at most {Decimals.Text(max)}, but is {Decimals.Text(value)}");
            return Math.Clamp(value, min, max);
        });

    /// <summary>Reads all columns together, again if more have been asked for since.</summary>
    internal void Read()
    {
        if (columnsRead == wanted.Count) return;
        int firstNew = columnsRead;
        columnsRead = wanted.Count;
        var query = new TableQuery(source, [.. wanted]) { Part = Part, Schedule = Schedule };
        if (DataKeys.Open(keys, files => files.Table(query)) is { } found) Take(found);
        else if (cells is null) keys.BlameForEmptyData();
        for (int column = firstNew; column < wanted.Count; column++)
            fillers[column](column < cells?.Columns.Length ? cells.Columns[column] : null);
    }

    /// <summary>Once the constructor has returned, so that every rank has asked the same.</summary>
    internal void Close()
    {
        Read();
        isClosed = true;
        if (cells is { Lines.Count: > 0 }) keys.Reading.Columns.Add(cells.Summary);
    }

    void Take(TableCells found)
    {
        if (cells is null || cells.Lines.SequenceEqual(found.Lines))
        {
            cells = found;
            return;
        }

        long line = cells.Lines.Except(found.Lines).Concat(found.Lines.Except(cells.Lines)).Min();
        keys.Reject("file", $"{found.Path}:{line}: some columns make this a row, and others do not. "
            + $"Say which with skip_lines = [{line}] or keep_lines = [{line}]");
    }

    Column<T> Ask<T>(WantedColumn asked, Func<ColumnCells, int, T> valueOf)
    {
        if (isClosed) throw new ModelException($"Ask for the columns of '{source.File}' in the model's constructor.");
        var column = new Column<T>(this);
        wanted.Add(asked);
        fillers.Add(found =>
        {
            var values = new T[cells?.Lines.Count ?? 0];
            for (int row = 0; found is not null && row < values.Length; row++) values[row] = valueOf(found, row);
            column.Fill(values, found?.IsPresent ?? false);
        });
        return column;
    }

    void RejectValue(int row, string? column, string bound) =>
        Reject(row, $"{(column is null ? "the value" : $"column '{column}'")} must be {bound}");
}
