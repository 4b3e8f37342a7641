namespace Pdes.Data.Tables;

/// <summary>
/// A line of a table and its cells, without their quotes and padding. One instance serves many lines in turn.
/// </summary>
sealed class Row
{
    /// <summary>How many columns have a bit in the masks.</summary>
    public const int MaskedColumns = 64;

    char[] text = [];
    (int Start, int Length)[] cells = [];
    int length;

    public long Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>The cells up to the last that holds anything.</summary>
    public int FilledCount { get; private set; }

    /// <summary>A bit for each cell that holds anything.</summary>
    public ulong FilledMask { get; private set; }

    /// <summary>
    /// A bit for each cell that starts with something else than a digit. It is a quick sign of a label.
    /// </summary>
    public ulong WordMask { get; private set; }

    /// <summary>Its cells as names of columns, which <see cref="Headers"/> keeps here once it has looked.</summary>
    public ILookup<string, (int Index, string Name)>? Names { get; set; }

    public ReadOnlySpan<char> Text => text.AsSpan(0, length);

    public string Quoted => Cells.Quote(Text.Trim());

    public bool IsComment => RowScanner.StartsComment(Text);

    /// <summary>Whether any cell is a number or a time.</summary>
    public bool HasValues => Enumerable.Range(0, Count).Any(column => Cells.IsValue(this[column]));

    /// <summary>Empty past the last cell.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(AggressiveInlining)]
        get => column < Count ? text.AsSpan(cells[column].Start, cells[column].Length) : [];
    }

    [MethodImpl(AggressiveInlining)]
    public void Reset(ReadOnlySpan<char> line, long number)
    {
        if (text.Length < line.Length) text = new char[Math.Max(2 * text.Length, line.Length)];
        line.CopyTo(text);
        length = line.Length;
        Line = number;
        Count = 0;
        FilledCount = 0;
        FilledMask = 0;
        WordMask = 0;
        Names = null;
    }

    public void AddCell(int start, int end)
    {
        while (start < end && IsPadding(text[start])) start++;
        while (start < end && IsPadding(text[end - 1])) end--;
        if (text.AsSpan(start, end - start) is ['\'', .., '\''] or ['[', >= '0' and <= '9', .., ']'])
        {
            start++;
            end--;
        }

        if (Count == cells.Length) Array.Resize(ref cells, Math.Max(4, 2 * Count));
        cells[Count] = (start, end - start);
        ulong bit = Count < MaskedColumns ? 1UL << Count : 0;
        Count++;
        if (start == end) return;

        FilledCount = Count;
        FilledMask |= bit;
        if (!char.IsAsciiDigit(text[start])) WordMask |= bit;
    }

    public string[] ToArray()
    {
        string[] all = new string[Count];
        for (int column = 0; column < Count; column++) all[column] = Cells.Unescaped(this[column]);
        return all;
    }

    /// <summary>Files that were joined keep their byte-order marks, and DOS ends a file with Ctrl-Z.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsPadding(char letter) =>
        letter is <= ' ' or > '~' && (char.IsWhiteSpace(letter) || letter is '\ufeff' or '\u200b' or '\u001a');
}
