namespace Pdes.Hosting.Input.Tables;

/// <summary>Streams lines with any ending. A line can take in the next ones and give them back, for a quoted cell that runs on.</summary>
sealed class LineReader(TextReader text, string path) : IDisposable
{
    const int LongestLine = 64 << 20;

    char[] buffer = new char[1 << 15];
    int start, filled;
    bool isAtEnd;
    Extent extent;

    /// <summary>From 1. That of the first, if lines have been joined.</summary>
    public long Number { get; private set; } = 1;

    public ReadOnlySpan<char> Current => buffer.AsSpan(start, extent.Length);

    /// <summary>How much <see cref="Current"/> holds. Set an earlier value to give lines back.</summary>
    public Extent Taken
    {
        get => extent;
        set => extent = value;
    }

    public bool MoveNext()
    {
        start += extent.WithEnding;
        Number += extent.Lines;
        extent = default;
        return JoinNext();
    }

    /// <summary>Adds the next line to <see cref="Current"/>, if there is one.</summary>
    public bool JoinNext()
    {
        for (int searched = extent.WithEnding; ; Fill())
        {
            ReadOnlySpan<char> held = buffer.AsSpan(start, filled - start);
            int found = held[searched..].IndexOfAny('\r', '\n');
            searched = found < 0 ? held.Length : searched + found;

            // An ending may be three characters long.
            if (!isAtEnd && held.Length - searched < 3) continue;
            if (found < 0 && held.Length == extent.WithEnding) return false;
            extent = new(searched, searched + EndingLength(held[searched..]), extent.Lines + 1);
            return true;
        }
    }

    public void Dispose() => text.Dispose();

    /// <summary>Python on Windows doubles the return.</summary>
    static int EndingLength(ReadOnlySpan<char> rest) => rest switch
    {
        [] => 0,
        ['\r', '\n', ..] => 2,
        ['\r', '\r', '\n', ..] => 3,
        _ => 1,
    };

    void Fill()
    {
        if (start > 0) Array.Copy(buffer, start, buffer, 0, filled - start);
        filled -= start;
        start = 0;
        if (filled >= LongestLine) throw Refusal.At(path, Number, $"the line is longer than {LongestLine >> 20} million characters");
        if (filled == buffer.Length) Array.Resize(ref buffer, 2 * filled);
        int count = text.Read(buffer.AsSpan(filled));
        filled += count;
        isAtEnd = count == 0;
    }

    public readonly record struct Extent(int Length, int WithEnding, int Lines);
}
