namespace Pdes.Scenarios;

/// <summary>A column of a data file, as a scenario asks for it.</summary>
/// <param name="Columns">Headers or numbers from 1, whose cells are joined. None where the file has one column.</param>
sealed record ColumnQuery(string File, IReadOnlyList<string> Columns)
{
    public TableHints Hints { get; init; } = new();

    /// <summary>The seconds in a plain 1; null if plain numbers are in the scenario's own unit.</summary>
    public decimal? Unit { get; init; }

    /// <summary>Whether each value means something by its place, as in a schedule. It only words errors.</summary>
    public bool IsList { get; init; }

    /// <summary>Those of the time at which each row's work ended. None if the table has its length.</summary>
    public IReadOnlyList<string> EndColumns { get; init; } = [];

    /// <summary>Those of the time at which it began. None if that is in <see cref="Columns"/>.</summary>
    public IReadOnlyList<string> StartColumns { get; init; } = [];

    public string? ColumnText => Columns.Count == 0 ? null : string.Join(" + ", Columns);

    /// <summary>
    /// Equal for equal queries. Checkpoints hold it, so a new part must be left out unless it is given.
    /// </summary>
    public string Identity =>
        Join(("file", File), ("column", string.Join('\t', Columns)), ("unit", Unit)) + Hints.Identity
        + Join(("service_end", Listed(EndColumns)), ("service_start", Listed(StartColumns)));

    public static string Join(params (string Key, object? Value)[] parts) =>
        string.Concat(parts.Where(part => part.Value is not null)
            .Select(part => FormattableString.Invariant($"{part.Key}={part.Value}\n")));

    static string? Listed(IReadOnlyList<string> columns) => columns.Count == 0 ? null : string.Join('\t', columns);
}

/// <summary>A column of arrival times, or a capture.</summary>
sealed record TraceQuery(ColumnQuery Column)
{
    public const string First = "first";

    /// <summary>
    /// The time in the file that becomes 0, as text so that it keeps all its digits; null for the default.
    /// </summary>
    public string? Start { get; init; }

    public bool HasSizes { get; init; }

    /// <summary>A capture needs none.</summary>
    public string? SizeColumn { get; init; }

    public string? ServiceColumn { get; init; }

    /// <summary>The seconds in a plain 1 of that column; null if they are as for the times.</summary>
    public decimal? ServiceUnit { get; init; }

    public string? ClassColumn { get; init; }

    /// <summary>
    /// True if its rows may be in any order, and false if they are in that of time. Null leaves it to the file.
    /// </summary>
    public bool? Sorts { get; init; }

    /// <summary>Whether times follow the clock on the wall, where their offset from UTC changes.</summary>
    public bool? IsLocal { get; init; }

    public bool HasServices => ServiceColumn is not null || Column.EndColumns.Count > 0;

    /// <inheritdoc cref="ColumnQuery.Identity"/>
    public string Identity => Column.Identity + ColumnQuery.Join(
        ("start", Start), ("size", HasSizes ? SizeColumn ?? "" : null),
        ("service", ServiceColumn), ("service_unit", ServiceUnit), ("class", ClassColumn), ("sort", Sorts),
        ("local", IsLocal));
}
