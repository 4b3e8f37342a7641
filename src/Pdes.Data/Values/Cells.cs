namespace Pdes.Data.Values;

/// <summary>What can be said of a cell without knowing its file's decimal mark or order of dates.</summary>
static class Cells
{
    const int LongestShown = 60;

    static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Missing =
        new HashSet<string>(StringComparer.OrdinalIgnoreCase)
        {
            "NA", "N/A", "N.A.", "#N/A", "<NA>", "#NV", "#N/D", "NaN", "-NaN", "NaT",
            "null", "(null)", "\\N", "none", "nil", "missing",
            "-", "--", "–", "—", "?", ".",
        }.GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> cell) => cell.IsEmpty || Missing.Contains(cell);

    public static bool ListsAsMissing(this TableHints hints, ReadOnlySpan<char> cell) =>
        hints.Missing.Count > 0 && hints.Missing.Contains(cell.ToString());

    /// <summary>Whether it is missing by the common signs, or by the user's own.</summary>
    public static bool IsBlank(this TableHints hints, ReadOnlySpan<char> cell) =>
        IsMissing(cell) || hints.ListsAsMissing(cell);

    public static bool StartsLikeNumber(ReadOnlySpan<char> cell) =>
        cell is [>= '0' and <= '9', ..] or ['-' or '+' or '.' or ',' or '−', >= '0' and <= '9' or '.', ..];

    public static bool IsValue(ReadOnlySpan<char> cell) => FormOf(cell) is not null;

    public static bool IsText(ReadOnlySpan<char> cell) => !IsMissing(cell) && !IsValue(cell);

    /// <summary>Null if it is no value under any convention.</summary>
    public static Form? FormOf(ReadOnlySpan<char> cell)
    {
        if (!cell.ContainsAnyInRange('0', '9')) return null;
        if (IsNumber(cell)) return Form.Number;
        if (UnitOf(cell, out ReadOnlySpan<char> number) is not null && IsNumber(number)) return Form.Length;
        if (ClockText.Read(cell) is not null) return Form.Clock;
        return DateText.Read(cell) is { ValidOrders: not DateOrders.None } ? Form.Date : null;
    }

    /// <summary>The seconds in the unit that a cell such as "20 ms" ends with; null if it ends with none.</summary>
    public static decimal? UnitOf(ReadOnlySpan<char> cell, out ReadOnlySpan<char> number)
    {
        number = cell[..(cell.LastIndexOfAnyInRange('0', '9') + 1)];
        return Units.SecondsIn(cell[number.Length..]);
    }

    /// <summary>The text of a cell, in which a quote is written twice.</summary>
    public static string Unescaped(ReadOnlySpan<char> cell) =>
        cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);

    /// <summary>For a message: short, and on one line.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        string start = text[..Math.Min(text.Length, LongestShown)].ToString();
        string shown = string.Concat(start.Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Length > LongestShown ? $"'{shown}...'" : $"'{shown}'";
    }

    static bool IsNumber(ReadOnlySpan<char> text) =>
        (NumberText.Read(text, '.') ?? NumberText.Read(text, ',')) is not null;
}
