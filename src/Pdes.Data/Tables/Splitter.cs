namespace Pdes.Data.Tables;

/// <summary>What to make of a quote that opens a cell and does not close it.</summary>
enum Quoting
{
    /// <summary>Report it, as the cell may go on in the next line.</summary>
    Standard,

    /// <summary>The same, where a backslash and not a second quote keeps a quote from closing.</summary>
    Backslashes,

    /// <summary>It is part of the text.</summary>
    Literal,
}

/// <summary>
/// Cuts a line into cells. A quote counts only if it opens a cell and its partner closes that cell. Any other, such
/// as an inch mark, is text.
/// </summary>
sealed class Splitter(Separator separator)
{
    const int NotQuoted = -1, Unclosed = -2;

    readonly bool bySpaces = separator is Separator.Spaces or Separator.Padding;

    readonly char mark = MarkOf(separator);

    /// <summary>One that no line holds, if no one character parts the cells.</summary>
    public static char MarkOf(Separator separator) => separator switch
    {
        Separator.Tab => '\t',
        Separator.Semicolon => ';',
        Separator.Bar => '|',
        Separator.Comma => ',',
        _ => '\n',
    };

    /// <summary>Fills the row. Returns false if a quoted cell is still open at the end of the line.</summary>
    public bool Split(ReadOnlySpan<char> line, long number, Row row, Quoting quoting = Quoting.Standard)
    {
        row.Reset(line, number);
        int at = 0;
        while (at <= line.Length)
        {
            at = SkipPadding(line, at);
            if (bySpaces && at == line.Length) break;
            int close = ClosingMark(line, at, quoting);
            if (close == Unclosed && quoting != Quoting.Literal) return false;

            int end = close >= 0 ? CellEnd(line, close + 1) : CellEnd(line, at);
            if (close >= 0) row.AddCell(at + 1, close);
            else row.AddCell(at, end);
            at = end + 1;
        }

        return true;
    }

    [MethodImpl(AggressiveInlining)]
    int SkipPadding(ReadOnlySpan<char> line, int at)
    {
        while (at < line.Length && line[at] != mark && Row.IsPadding(line[at])) at++;
        return at;
    }

    int ClosingMark(ReadOnlySpan<char> line, int open, Quoting quoting)
    {
        if (open == line.Length) return NotQuoted;

        // A web server's log has its times in brackets.
        if (line[open] == '[' && bySpaces)
        {
            int length = line[open..].IndexOf(']');
            return length > 0 && EndsCell(line, open + length + 1) ? open + length : NotQuoted;
        }

        if (line[open] != '"') return NotQuoted;

        for (int at = open + 1; at < line.Length; at++)
        {
            bool escapes = line[at] == (quoting == Quoting.Backslashes ? '\\' : '"') && line[(at + 1)..] is ['"', ..];
            if (escapes) at++;
            else if (line[at] == '"') return EndsCell(line, at + 1) ? at : NotQuoted;
        }

        return Unclosed;
    }

    bool EndsCell(ReadOnlySpan<char> line, int at)
    {
        int next = SkipPadding(line, at);
        return next == line.Length || (bySpaces ? next > at : line[next] == mark);
    }

    int CellEnd(ReadOnlySpan<char> line, int from)
    {
        if (separator == Separator.None) return line.Length;
        for (int at = from; ; at++)
        {
            int found = bySpaces ? line[at..].IndexOfAny(' ', '\t') : line[at..].IndexOf(mark);
            if (found < 0) return line.Length;
            at += found;
            bool isInside = separator switch
            {
                Separator.Padding => line[at..] is [' ', not (' ' or '\t'), ..],
                Separator.Comma => IsInsideDate(line[from..at], line[at..]),
                _ => false,
            };
            if (!isInside) return at;
        }
    }

    /// <summary>tshark does not quote the comma of "Mar  1, 2024 08:00:00".</summary>
    static bool IsInsideDate(ReadOnlySpan<char> before, ReadOnlySpan<char> after) =>
        after is [',', ' ', '1' or '2', _, _, _, ' ', ..]
        && before is [_, _, _, ' ', .., >= '0' and <= '9'] && before.Length <= 6 && DateText.IsMonth(before[..3]);
}
