namespace Pdes.Data.Tables;

/// <summary>
/// Streams lines with any ending. A line can take in the next ones and give them back, for a quoted cell that runs on.
/// </summary>
/// <param name="letters">How many to hold at first.</param>
sealed class LineReader(TextReader text, string path, int letters) : IDisposable
{
    const int LongestLine = 64 << 20;
    const int FootLetters = 1 << 13;

    char[] buffer = new char[letters];
    int start, filled, lastDigit;
    bool isAtEnd;
    Extent extent;

    public LineReader(DataFile file) : this(file.OpenText(), file.Path, 2 * file.BufferBytes)
    {
    }

    /// <summary>From 1. That of the first, if lines have been joined.</summary>
    public long Number { get; private set; } = 1;

    public ReadOnlySpan<char> Current => buffer.AsSpan(start, extent.Length);

    /// <summary>How much <see cref="Current"/> holds. Set an earlier value to give lines back.</summary>
    public Extent Taken
    {
        get => extent;
        set => extent = value;
    }

    /// <summary>
    /// The text after <see cref="Current"/>, but none that is near the last digit of the file, where totals stand.
    /// </summary>
    public ReadOnlySpan<char> WellBeforeFoot
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            if (!isAtEnd && filled - start < 2 * FootLetters) Fill();
            int next = start + extent.WithEnding;
            return buffer.AsSpan(next, Math.Max(0, lastDigit - FootLetters - next));
        }
    }

    public long NextNumber => Number + extent.Lines;

    public bool MoveNext()
    {
        Leave();
        return JoinNext();
    }

    /// <summary>Passes over the next line, whose length with its ending is known.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Pass(int length)
    {
        Leave();
        extent = new(0, length, Lines: 1);
    }

    /// <summary>Adds the next line to <see cref="Current"/>, if there is one.</summary>
    public bool JoinNext()
    {
        int searched = extent.WithEnding;
        while (true)
        {
            ReadOnlySpan<char> held = buffer.AsSpan(start, filled - start);
            int found = held[searched..].IndexOfAny('\r', '\n');
            searched = found < 0 ? held.Length : searched + found;

            // An ending may be three characters long.
            if (!isAtEnd && held.Length - searched < 3)
            {
                Fill();
                continue;
            }

            if (found < 0 && held.Length == extent.WithEnding) return false;
            extent = new(searched, searched + EndingLength(held[searched..]), extent.Lines + 1);
            return true;
        }
    }

    public void Dispose() => text.Dispose();

    /// <summary>Python on Windows doubles the return.</summary>
    [MethodImpl(AggressiveInlining)]
    static int EndingLength(ReadOnlySpan<char> rest) => rest switch
    {
        [] => 0,
        ['\r', '\n', ..] => 2,
        ['\r', '\r', '\n', ..] => 3,
        _ => 1,
    };

    [MethodImpl(AggressiveInlining)]
    void Leave()
    {
        start += extent.WithEnding;
        Number += extent.Lines;
        extent = default;
    }

    void Fill()
    {
        if (start > 0) Array.Copy(buffer, start, buffer, 0, filled - start);
        filled -= start;
        start = 0;
        if (filled >= LongestLine)
            throw Refusal.At(path, Number, $"the line is longer than {LongestLine >> 20} million characters");
        if (filled == buffer.Length) Array.Resize(ref buffer, 2 * filled);
        int count = text.Read(buffer.AsSpan(filled));
        filled += count;
        isAtEnd = count == 0;
        lastDigit = buffer.AsSpan(0, filled).LastIndexOfAnyInRange('0', '9');
    }

    public readonly record struct Extent(int Length, int WithEnding, int Lines);
}
