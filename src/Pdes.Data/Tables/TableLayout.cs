namespace Pdes.Data.Tables;

/// <summary>A value that is wanted of each row.</summary>
/// <param name="Columns">
/// Headers or numbers from 1, whose cells are joined. None where the table has one column.
/// </param>
sealed record Field(IReadOnlyList<string> Columns, Meaning Meaning)
{
    /// <summary>Whether the column may be absent, and its cells blank.</summary>
    public bool IsOptional { get; init; }

    /// <summary>See <see cref="FieldPlaces"/>.</summary>
    public bool IsAside => IsOptional || Meaning is Meaning.Text or Meaning.Bytes or Meaning.BitRate;

    /// <summary>What ends a message about one of its cells.</summary>
    public string Place => Columns is [var name] ? $" (column '{name.Trim()}')" : "";
}

/// <summary>What most of a column's cells hold.</summary>
enum Content
{
    Nothing,
    Values,
    Dates,
    Text,
}

/// <summary>How a table is laid out, as its first lines show.</summary>
/// <param name="Places">For each field, its columns from 0.</param>
sealed record TableLayout(Separator Separator, int Width, int[][] Places)
{
    public Row? Header { get; init; }

    /// <summary>For each column.</summary>
    public Content[] Contents { get; init; } = [];

    /// <summary>Whether the file is one row, each of whose cells is a value.</summary>
    public bool RunsAcross { get; init; }

    /// <summary>Whether the rows themselves start with a comment's mark, as ticket numbers do.</summary>
    public bool RowsAreMarked { get; init; }

    /// <summary>Whether the first field is text, so that any cell is a value of it.</summary>
    public bool StartsWithText { get; init; }

    /// <summary>Whether cells are wanted beside the fields' values.</summary>
    public bool NeedsRows { get; init; }

    /// <summary>0 if there is no header.</summary>
    public long HeaderLine => Header?.Line ?? 0;

    /// <summary>The first column of the first field.</summary>
    public int MainPlace => Places[0][0];

    public int LastPlace { get; init; } = Places.Max(columns => columns.Max());

    /// <summary>Empty if it has none. Row names have no header, and shift the other columns.</summary>
    public string NameOf(int column) =>
        Header is { } header && column - Math.Max(0, Width - header.Count) is >= 0 and var own ? $"{header[own]}" : "";

    public bool IsWanted(int column) => Array.Exists(Places, columns => columns.Contains(column));

    public bool HoldsNoText(int column) =>
        column < Contents.Length && Contents[column] is Content.Values or Content.Dates;

    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<char> CellOf(Row row, int field) =>
        Places[field] is [var only] ? row[only] : Joined(row, Places[field]);

    public bool HoldsValues(Row row) => StartsWithText ? !CellOf(row, 0).IsEmpty : Cells.IsValue(CellOf(row, 0));

    /// <summary>Whether the row has text where the others have numbers or times.</summary>
    public bool HasTextForValue(Row row, bool exceptWanted = false) => Enumerable.Range(0, row.Count)
        .Any(column => HoldsNoText(column) && Cells.IsText(row[column]) && !(exceptWanted && IsWanted(column)));

    /// <summary>
    /// Whether, apart from the wanted cells, the row has values where the others have, and only there.
    /// </summary>
    public bool OthersAreValues(Row row)
    {
        IEnumerable<int> others = Enumerable.Range(0, Width).Where(column => HoldsNoText(column) && !IsWanted(column));
        return others.Any(column => Cells.IsValue(row[column])) && !HasTextForValue(row, exceptWanted: true);
    }

    /// <summary>
    /// Whether a row with too many or too few cells still has the wanted ones in their places. It has if they come
    /// before all free text, which is where a separator can hide. A date is never found by accident.
    /// </summary>
    public bool IsInPlace(Row row)
    {
        if (row.Count <= LastPlace) return false;
        if (row.FilledCount <= Width && Separator is not (Separator.Spaces or Separator.Padding)) return true;
        if (row.Count == Width) return true;

        int firstText = Array.IndexOf(Contents, Content.Text);
        if (firstText < 0) return false;
        if (firstText <= LastPlace) return Places.Length == 1 && Cells.FormOf(CellOf(row, 0)) == Form.Date;
        return row.Count >= firstText && !Cells.IsValue(row[firstText])
            && Enumerable.Range(0, firstText).All(column => !Cells.IsText(row[column]));
    }

    static string Joined(Row row, int[] columns)
    {
        string joined = "";
        foreach (int column in columns)
        {
            if (Cells.IsMissing(row[column])) return "";
            ReadOnlySpan<char> cell = row[column];

            // A spreadsheet may give a date a time of midnight.
            if (joined.Length == 0 && columns.Length == 2 && cell.EndsWith(" 00:00:00"))
                cell = cell[..cell.LastIndexOf(' ')];
            joined = joined.Length == 0 ? cell.ToString() : $"{joined} {cell}";
        }

        return joined;
    }
}
