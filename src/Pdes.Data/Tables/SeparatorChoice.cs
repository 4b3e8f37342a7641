namespace Pdes.Data.Tables;

/// <summary>
/// Picks among the separators that fit. Commas and spaces also occur inside values, so they can be in doubt.
/// </summary>
static class SeparatorChoice
{
    /// <param name="guesses">In the order of their separators.</param>
    /// <exception cref="InvalidDataException">Two fit equally well, and give other values.</exception>
    public static LayoutGuess Among(List<LayoutGuess> guesses, TableHints hints, bool namesColumn, string path)
    {
        // A few wrong rows must not hand the table to a separator under which they happen to read.
        int best = guesses.Max(guess => guess.Score);
        guesses.RemoveAll(guess => 2 * guess.Score < best);
        if (guesses[0].Separator is Separator.Tab or Separator.Semicolon or Separator.Bar) return guesses[0];

        if (guesses.Exists(guess => guess.Separator == Separator.Comma)) guesses.RemoveAll(LeavesCommas);
        foreach (LayoutGuess whole in guesses.ToArray())
            guesses.RemoveAll(guess => guess != whole && CutsValuesOf(whole, guess, hints));
        if (guesses.Count > 1) guesses.RemoveAll(guess => guess.Separator == Separator.Padding && JoinsCells(guess));

        (int, int) top = guesses.Max(Merit);
        LayoutGuess[] rivals = [.. guesses.Where(guess => Merit(guess) == top)];
        LayoutGuess chosen = rivals[0];
        foreach (LayoutGuess rival in rivals.Skip(1))
        {
            foreach ((Row one, Row other) in chosen.Rows.Zip(rival.Rows))
                if (!AgreeOn(chosen.Layout, one, rival.Layout, other))
                    throw Doubt(path, one, chosen.Separator, rival.Separator);
        }

        if (namesColumn && guesses.Find(guess => OnlyLastRowTells(chosen, guess)) is { } cut)
            throw Doubt(path, cut.Rows[0], cut.Separator, Separator.None);
        return chosen;
    }

    /// <summary>A header with several cells says more than one that any line of text would be.</summary>
    static (int Score, int Header) Merit(LayoutGuess guess) =>
        (guess.Score, Math.Min(guess.Layout.Header?.Count ?? 0, 2));

    /// <summary>
    /// Whether the other separator is evidently part of the values, as in "1,5" or "2024-03-01 08:00".
    /// </summary>
    static bool CutsValuesOf(LayoutGuess whole, LayoutGuess other, TableHints hints) => other.Separator switch
    {
        Separator.Comma => whole.Separator == Separator.None && CommasAreInValues(whole, other, hints),
        Separator.Spaces => 4 * whole.Score >= 3 * other.Score
            && whole.Rows is [var first, ..] && IsTimeWithSpace(whole.Layout.CellOf(first, 0)),
        _ => false,
    };

    static bool CommasAreInValues(LayoutGuess whole, LayoutGuess byComma, TableHints hints)
    {
        if (byComma.Layout.Header is { } header) return IsNameAndUnit(header) && whole.Score >= byComma.Score;
        return whole.Layout.Header?.Text.Contains(',') == false || hints.DecimalMark == ',' || HasFractions(byComma);
    }

    /// <summary>As "time, ms" is.</summary>
    static bool IsNameAndUnit(Row header) =>
        header.Count == 2 && header.Text.Contains(", ", StringComparison.Ordinal)
        && Units.SecondsIn(header[1]) is not null;

    /// <summary>Whether it takes the spaces of "1, 2, 3" for what parts the cells.</summary>
    static bool LeavesCommas(LayoutGuess guess) =>
        guess is { Separator: Separator.Spaces or Separator.Padding, Rows: [var row, ..] } && row[0] is [.., ','];

    /// <summary>A last line that was cut short must not turn two columns into one.</summary>
    static bool OnlyLastRowTells(LayoutGuess whole, LayoutGuess other) =>
        whole is { Separator: Separator.None, Layout.Header: null } && other.Rows.Length > 0
        && other.Rows.Select(row => row.Line).SequenceEqual(whole.Rows[..^1].Select(row => row.Line));

    /// <summary>The 05 of "3,05" is no number of its own.</summary>
    static bool HasFractions(LayoutGuess byComma) =>
        byComma.Layout.Width == 2 && byComma.Rows.Any(row => row[1] is ['0', _, ..] && NumberText.IsDigits(row[1]));

    static bool IsTimeWithSpace(ReadOnlySpan<char> cell) => cell.Contains(' ') && Cells.FormOf(cell) != Form.Number;

    /// <summary>Whether, with no header to go by, single spaces seem to part cells too.</summary>
    static bool JoinsCells(LayoutGuess guess) => guess.Layout.Header is null && guess.Rows.Length > 0
        && guess.Rows[0].ToArray().Any(cell => cell.Contains(' ', StringComparison.Ordinal) && !Cells.IsValue(cell));

    static bool AgreeOn(TableLayout layout, Row row, TableLayout otherLayout, Row otherRow) =>
        Enumerable.Range(0, layout.Places.Length)
            .All(field => layout.CellOf(row, field).SequenceEqual(otherLayout.CellOf(otherRow, field)));

    static InvalidDataException Doubt(string path, Row row, Separator one, Separator other)
    {
        string choices = $"\"{TableHints.NameOf(one)}\" or \"{TableHints.NameOf(other)}\"";
        if (other == Separator.None) choices += " for one column";
        return Refusal.At(path, row.Line, $"{row.Quoted} can be cut into columns in two ways. "
            + $"Give the file a header, or say which with separator = {choices}");
    }
}
