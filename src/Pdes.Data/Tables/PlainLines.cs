namespace Pdes.Data.Tables;

/// <summary>
/// The short way through the common line of a long trace: all of its cells are plain numbers, so one pass finds its
/// end, its cells and their values. Any other line is left to the long way.
/// </summary>
sealed class PlainLines(TableLayout layout)
{
    const int MostDigits = 19;
    const int Unwanted = -1;

    readonly char separator = Splitter.MarkOf(layout.Separator);
    readonly int[] fieldOfColumn = FieldsOfColumns(layout);

    /// <summary>Whether each field has a column to itself, and one character parts the cells.</summary>
    public static bool Suit(TableLayout layout) =>
        !layout.NeedsRows && layout.Separator is not (Separator.Spaces or Separator.Padding)
        && layout.Contents.All(content => content == Content.Values)
        && layout.Places.All(places => places.Length == 1)
        && layout.Places.DistinctBy(places => places[0]).Count() == layout.Places.Length;

    /// <summary>Returns the length of the first line with its ending; 0 if it is not plain.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Read(ReadOnlySpan<char> text, char? decimalMark, Value[] values)
    {
        int at = 0;
        int mark = decimalMark is { } known && known != separator ? known : -1;
        for (int column = 0; column < fieldOfColumn.Length; column++)
        {
            if (column > 0)
            {
                if (at == text.Length || text[at] != separator) return 0;
                at++;
            }

            ulong digits = 0;
            int count = TakeDigits(text, ref at, ref digits);
            int decimals = 0;
            if (at < text.Length && text[at] == mark)
            {
                at++;
                decimals = TakeDigits(text, ref at, ref digits);
                if (decimals == 0) return 0;
            }

            if (count == 0 || count + decimals > MostDigits) return 0;
            if (fieldOfColumn[column] != Unwanted)
                values[fieldOfColumn[column]] = new(Decimals.Of(digits, decimals), Form.Number);
        }

        return text[at..] switch
        {
            ['\n', ..] => at + 1,
            ['\r', '\n', ..] => at + 2,
            _ => 0,
        };
    }

    [MethodImpl(AggressiveInlining)]
    static int TakeDigits(ReadOnlySpan<char> text, ref int at, ref ulong digits)
    {
        int first = at;
        for (; (uint)at < (uint)text.Length && char.IsAsciiDigit(text[at]); at++)
            digits = digits * 10 + (uint)(text[at] - '0');
        return at - first;
    }

    static int[] FieldsOfColumns(TableLayout layout)
    {
        int[] fields = [.. Enumerable.Repeat(Unwanted, layout.Width)];
        foreach ((int field, int[] places) in layout.Places.Index())
            if (places[0] < fields.Length) fields[places[0]] = field;
        return fields;
    }
}
