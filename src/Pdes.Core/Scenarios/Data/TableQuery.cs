namespace Pdes.Scenarios;

enum CellKind
{
    Whole,
    Number,
    Time,
    Text,
    Bytes,
    BitRate,
}

/// <summary>The tables that a file of a network is read as.</summary>
enum NetworkPart
{
    Nodes,
    Links,
    Demands,
}

/// <param name="Name">A header or a number from 1; null where the file has one column, or one row.</param>
/// <param name="IsOptional">Whether the column may be absent, and its cells blank.</param>
sealed record WantedColumn(string? Name, CellKind Kind, bool IsOptional);

/// <summary>Asks for the steps of a cycle, which a table may hold in any of several shapes.</summary>
/// <param name="Columns">Those of the values: one, or one for each day, or none to have them found.</param>
/// <param name="UsesTimes">Whether a column of times says which period each row is for.</param>
/// <param name="TimesColumn">Null to have it found.</param>
sealed record ScheduleQuery(IReadOnlyList<string> Columns, bool UsesTimes, string? TimesColumn)
{
    public string Identity => $"{string.Join('\t', Columns)};{UsesTimes};{TimesColumn}";
}

/// <summary>Several columns of a file, whose rows must stay together.</summary>
/// <param name="Source">The file, its hints and the unit of its times.</param>
sealed record TableQuery(ColumnQuery Source, IReadOnlyList<WantedColumn> Columns)
{
    /// <summary>Null for a file that must be a plain table.</summary>
    public NetworkPart? Part { get; init; }

    /// <summary>
    /// If given, the answer has the value of each step in its first column. The second has the seconds of a step, if
    /// the table tells them.
    /// </summary>
    public ScheduleQuery? Schedule { get; init; }

    /// <inheritdoc cref="ColumnQuery.Identity"/>
    public string Identity => Source.Identity + ColumnQuery.Join(("part", Part), ("schedule", Schedule?.Identity))
        + string.Concat(Columns.Select(column => $"{column.Kind}{(column.IsOptional ? "?" : "")}={column.Name}\n"));
}

/// <summary>A column's values, in the one list that suits its kind. All are empty if the file lacks it.</summary>
sealed class ColumnCells
{
    public const long BlankWhole = long.MinValue;

    public List<long> Wholes { get; init; } = [];

    /// <summary>NaN for a blank.</summary>
    public List<double> Numbers { get; init; } = [];

    /// <summary>Empty for a blank.</summary>
    public List<string> Texts { get; init; } = [];

    public bool IsPresent => Wholes.Count + Numbers.Count + Texts.Count > 0;
}

/// <param name="Lines">Of each row, in the file.</param>
/// <param name="Columns">In the order of the query.</param>
sealed record TableCells(string Path, List<long> Lines, ColumnCells[] Columns, DataSummary Summary);
