namespace Pdes.Data.Tables;

/// <summary>Tells a title or a footnote from a row of the table whose value is wrong.</summary>
static class Strays
{
    /// <summary>
    /// Whether the cell was meant as a value, as "1.5x" or "#DIV/0!" was, and is not words such as "2024 report".
    /// </summary>
    public static bool IsBrokenValue(ReadOnlySpan<char> cell)
    {
        if (cell is ['#', .., '!' or '?'] or ['<' or '>' or '~' or '$' or '€' or ':', >= '0' and <= '9' or ' ', ..])
            return true;
        if (cell.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase) || cell is "Infinity" or "∞")
            return true;
        int digits = 0, letters = 0;
        foreach (char letter in cell)
        {
            if (char.IsAsciiDigit(letter)) digits++;
            if (char.IsLetter(letter)) letters++;
        }

        if (Cells.StartsLikeNumber(cell)) return letters <= digits + 3;
        return cell.Length > 3 && DateText.IsMonth(cell[..3]) && cell.Contains(':') && digits > letters;
    }

    /// <summary>Whether a row that cannot be read may be text above or below the table.</summary>
    /// <param name="isSetOff">Whether a blank line, a total or other text comes right before it.</param>
    public static bool MayBeText(Row row, TableLayout layout, bool isSetOff, bool isBelow)
    {
        int place = layout.MainPlace;
        if (isBelow && SummaryWords.AnyIn(row.Text)) return true;
        if (row.FilledCount >= layout.Width && IsBrokenValue(row[place])) return false;
        if (row.FilledCount < layout.Width) return !IsBrokenValue(row.Text.Trim()) && !layout.OthersAreValues(row);

        // The label of a total, in a language that is not known, stands first in its row.
        if (isBelow && place == 0 && !row[0].ContainsAnyInRange('0', '9')) return true;
        return !layout.OthersAreValues(row)
            && (layout.Width == 1 || isSetOff || layout.HasTextForValue(row, exceptWanted: true));
    }
}
