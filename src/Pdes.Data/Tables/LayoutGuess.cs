namespace Pdes.Data.Tables;

/// <summary>The table that a file's first lines make under one separator.</summary>
/// <param name="Rows">Those below the header that hold the wanted values.</param>
/// <param name="Blanks">How many more have the table's width, and lack the value.</param>
sealed record LayoutGuess(TableLayout Layout, Row[] Rows, int Blanks)
{
    const int RowsSurveyed = 200;

    public Separator Separator => Layout.Separator;

    /// <summary>A row counts once for its values, and again for having the table's width.</summary>
    public int Score { get; } =
        Rows.Length + Rows.Count(row => row.Count == Layout.Width) + (Rows.Length > 0 ? 2 * Blanks : 0);

    /// <summary>Null if the lines do not have the wanted columns under this separator.</summary>
    /// <param name="lines">The rows that hold anything, with the comments.</param>
    public static LayoutGuess? Make(Row[] lines, Separator separator, IReadOnlyList<Field> fields)
    {
        string[] names = Headers.NamesIn(fields);
        return names.Length > 0 ? ByName(lines, separator, fields, names) : ByPlace(lines, separator, fields);
    }

    static LayoutGuess? ByName(Row[] lines, Separator separator, IReadOnlyList<Field> fields, string[] names)
    {
        IEnumerable<Row> readings =
            lines.SelectMany(row => row.IsComment ? [Headers.InComment(row, separator), row] : new[] { row });
        Row[] headers = [.. readings.Where(row => IsWideEnough(row, separator) && Headers.HasAll(names, row))];

        // A title may hold the name too, but the header is the last such line before the values.
        LayoutGuess? best = null;
        foreach (Row header in headers)
        {
            if (best is { Rows: [var first, ..] } && first.Line < header.Line) break;
            int[][] places = [.. fields.Select(field => Places(field, name => Headers.Find(name, header)[0]))];
            LayoutGuess guess = Of(Plain(separator, header.Count, places, fields) with { Header = header }, lines);
            if (HasRowNames(guess, lines)) guess = Of(Shifted(guess.Layout), lines);
            if (best is null || guess.Score > best.Score || (guess.Score == best.Score && !header.IsComment))
                best = guess;
        }

        return best;
    }

    /// <summary>R numbers its rows in quotes and pandas below an indent, in a column without a header.</summary>
    static bool HasRowNames(LayoutGuess guess, Row[] lines) =>
        guess.Separator is Separator.Spaces or Separator.Padding or Separator.Tab
        && lines.Where(row => row.Line > guess.Layout.Header!.Line).Take(2).ToArray() is [var first, var second]
        && first.FilledCount == guess.Layout.Width + 1 && second.FilledCount == first.FilledCount
        && $"{first[0]} {second[0]}" is "0 1" or "1 2"
        && (first.Text[0] == '"' || guess.Layout.Header!.Text[0] == ' ');

    static TableLayout Shifted(TableLayout layout)
    {
        int[][] places = Array.ConvertAll(layout.Places, columns => Array.ConvertAll(columns, column => column + 1));
        return layout with { Width = layout.Width + 1, Places = places, LastPlace = layout.LastPlace + 1 };
    }

    static LayoutGuess? ByPlace(Row[] lines, Separator separator, IReadOnlyList<Field> fields)
    {
        Row[] wide = [.. lines.Where(row => IsWideEnough(row, separator))];
        int[][] places = [.. fields.Select(field => Places(field, _ => 0))];
        if (fields[0].Columns.Count == 0) places[0] = [ColumnWithMostValues(wide)];

        Row[] rows = Of(Plain(separator, 0, places, fields), wide).Rows;
        if (rows.Length == 0) return null;
        int width = rows.CountBy(row => row.Count).MaxBy(same => (same.Value, -same.Key)).Key;
        TableLayout layout = Of(Plain(separator, width, places, fields), wide).Layout;
        return layout.LastPlace >= width ? null : Of(layout with { Header = HeaderAbove(lines, layout) }, lines);
    }

    static TableLayout Plain(Separator separator, int width, int[][] places, IReadOnlyList<Field> fields) =>
        new(separator, width, places) { StartsWithText = fields[0].Meaning == Meaning.Text };

    static LayoutGuess Of(TableLayout layout, Row[] lines)
    {
        Row[] below = [.. lines.Where(row => row.Line > layout.HeaderLine && IsWideEnough(row, layout.Separator))];
        Row[] rows = [.. below.Where(row => !row.IsComment && layout.HoldsValues(row))];
        bool areMarked = rows.Length == 0 && layout.MainPlace > 0;
        if (areMarked) rows = [.. below.Where(row => row.Text is [_, not ' ', ..] && layout.HoldsValues(row))];

        IEnumerable<Row> surveyed = rows.Take(RowsSurveyed);
        Content[] contents = [.. Enumerable.Range(0, layout.Width).Select(column => ContentOf(surveyed, column))];
        bool IsBlank(Row row) => row.Count == layout.Width && !row.IsComment && Cells.IsMissing(layout.CellOf(row, 0));
        TableLayout found = layout with { Contents = contents, RowsAreMarked = areMarked && rows.Length > 0 };
        return new(found, rows, Blanks: below.Count(IsBlank));
    }

    /// <summary>Null if nothing above the first full row of values is one.</summary>
    static Row? HeaderAbove(Row[] lines, TableLayout layout)
    {
        Row[] rows = [.. lines.Where(row => (layout.RowsAreMarked || !row.IsComment) && !Headers.IsRule(row))];
        if (rows is [var top, var second, ..] && Headers.IsNumbering(top) && !second[0].IsEmpty) return top;
        bool IsFullRow(Row row) => row.Count >= layout.Width && layout.HoldsValues(row) && !layout.HasTextForValue(row);
        Row[] above = [.. rows.TakeWhile(row => !IsFullRow(row))];
        if (above.Length == rows.Length) return null;

        // What is above a narrower line of text is a title too.
        bool IsTitle(Row row) => row.Count < layout.Width && Cells.IsText(row[0]);
        int lastTitle = Array.FindLastIndex(above, IsTitle);
        Row[] captions = [.. above.Skip(lastTitle + 1).Where(row => IsCaption(row, layout))];
        bool onlyValuesAreWanted =
            Enumerable.Range(0, layout.Width).All(column => layout.IsWanted(column) || !layout.HoldsNoText(column));
        if (layout.Width == 1 || !onlyValuesAreWanted) return captions.LastOrDefault();

        // Nothing tells a second line of text from a row with a wrong value, so that line must not pass as the header.
        int first = captions.Length - 1;
        bool IsRightAbove(Row upper, Row lower) => upper.Line + 1 == lower.Line && upper.FilledCount == layout.Width;
        while (first > 0 && IsRightAbove(captions[first - 1], captions[first])) first--;
        return captions.ElementAtOrDefault(first);
    }

    static bool IsCaption(Row row, TableLayout layout)
    {
        ReadOnlySpan<char> cell = row[layout.MainPlace];
        return row.Count == layout.Width && !Cells.IsMissing(cell) && !Strays.IsBrokenValue(cell)
            && !layout.OthersAreValues(row);
    }

    static Content ContentOf(IEnumerable<Row> rows, int column)
    {
        Form?[] forms = [.. rows.Where(row => !Cells.IsMissing(row[column])).Select(row => Cells.FormOf(row[column]))];
        if (forms.Length == 0) return Content.Nothing;
        if (2 * forms.Count(form => form is null) > forms.Length) return Content.Text;
        return forms[0] == Form.Date ? Content.Dates : Content.Values;
    }

    static int ColumnWithMostValues(Row[] rows) => rows.Take(RowsSurveyed)
        .SelectMany(ColumnsWithValues)
        .CountBy(column => column)
        .DefaultIfEmpty()
        .MaxBy(count => count.Value).Key;

    static IEnumerable<int> ColumnsWithValues(Row row) =>
        Enumerable.Range(0, Math.Min(row.Count, Row.MaskedColumns)).Where(column => Cells.IsValue(row[column]));

    static int[] Places(Field field, Func<string, int> find) =>
        field.Columns.Count == 0 ? [0] : [.. field.Columns.Select(column => Headers.IndexOf(column) ?? find(column))];

    /// <summary>A line without the separator says nothing for it.</summary>
    static bool IsWideEnough(Row row, Separator separator) => row.Count > 1 || separator == Separator.None;
}
