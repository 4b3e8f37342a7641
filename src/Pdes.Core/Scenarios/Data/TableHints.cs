namespace Pdes.Scenarios;

/// <summary>What parts a table's cells, in the order in which they are tried.</summary>
enum Separator
{
    Tab,
    Semicolon,
    Bar,
    Comma,

    /// <summary>Any run of spaces and tabs.</summary>
    Spaces,

    /// <summary>Two spaces or more, so that a cell may hold single ones.</summary>
    Padding,

    /// <summary>There is one column.</summary>
    None,
}

[Flags]
enum DateOrders
{
    None = 0,
    Dmy = 1,
    Mdy = 2,
    Ymd = 4,
}

/// <summary>What a time such as 3:30 is.</summary>
enum ShortClock
{
    HoursAndMinutes,
    MinutesAndSeconds,
}

/// <summary>How a time of day is written without colons.</summary>
enum DigitClock
{
    Hhmmss,
    Hhmm,

    /// <summary>As 8.30 is half past eight.</summary>
    HoursPointMinutes,
}

/// <summary>What a row must have in one column to be kept.</summary>
/// <param name="Values">Any of these; empty if it has bounds instead.</param>
sealed record RowCondition(string Column, IReadOnlyList<string> Values, string? Above, string? Below)
{
    public string Identity => $"{Column}:{string.Join('\t', Values)}>{Above}<{Below}";
}

/// <summary>What the user has settled about a table. What is null is found from the file.</summary>
sealed record TableHints
{
    public static readonly string[] SeparatorNames = ["tab", ";", "|", ",", "spaces", "padding", "none"];

    public Separator? Separator { get; init; }

    public char? DecimalMark { get; init; }

    public DateOrders? DateOrder { get; init; }

    public ShortClock? ShortClock { get; init; }

    public DigitClock? DigitClock { get; init; }

    /// <summary>Of a workbook: its name, or its number from 1.</summary>
    public string? Sheet { get; init; }

    public IReadOnlyList<RowCondition> Where { get; init; } = [];

    /// <summary>Whether the reader will look at other cells of a row than those that it has asked for.</summary>
    public bool KeepsRows { get; init; }

    /// <summary>Whether a line of plain numbers may be taken as just that.</summary>
    public bool AllowsPlainLines =>
        !KeepsRows && Missing.Count == 0 && Where.Count == 0 && DigitClock is null && DateOrder is null;

    /// <summary>Whether it is a trace with a column of service times.</summary>
    public bool HasServices { get; init; }

    /// <summary>For that column alone; null if it is as for the others.</summary>
    public ShortClock? ServiceClock { get; init; }

    /// <summary>What this file writes for no value, beside NA and the like.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    public LineSet SkipLines { get; init; } = new([]);

    /// <summary>Rows that look like totals or comments, but are data.</summary>
    public LineSet KeepLines { get; init; } = new([]);

    /// <inheritdoc cref="ColumnQuery.Identity"/>
    public string Identity => ColumnQuery.Join(
        ("separator", Separator), ("decimal", DecimalMark), ("date_order", DateOrder), ("clock", ShortClock),
        ("skip_lines", SkipLines.Identity), ("keep_lines", KeepLines.Identity),
        ("missing", Missing.Count > 0 ? string.Join('\t', Missing) : null), ("service_clock", ServiceClock),
        ("digit_clock", DigitClock), ("sheet", Sheet),
        ("where", Where.Count > 0 ? string.Join(';', Where.Select(condition => condition.Identity)) : null));

    public static string NameOf(Separator separator) => SeparatorNames[(int)separator];
}

/// <summary>Some lines of a file, from 1.</summary>
sealed class LineSet((long First, long Last)[] ranges)
{
    public string? Identity =>
        ranges.Length == 0 ? null : string.Join(',', ranges.Select(range => $"{range.First}-{range.Last}"));

    [MethodImpl(AggressiveInlining)]
    public bool Contains(long line)
    {
        foreach ((long first, long last) in ranges)
            if (line >= first && line <= last) return true;
        return false;
    }
}
