namespace Pdes.Modeling;

/// <summary>A link from one LP to another, as <see cref="Layout{TMessage}.Join"/> has made it.</summary>
public readonly struct Wire
{
    // An unmade wire lets LP 0 send to itself with a delay, which any LP may.
    readonly long tooShort;
    readonly int from;

    internal Wire(int from, int to, long lookahead)
    {
        this.from = from;
        To = to;
        tooShort = Math.Max(0, lookahead - 1);
    }

    public int To { get; }

    [MethodImpl(AggressiveInlining)]
    internal bool Allows(int sender, long delay) => sender == from && delay > tooShort;
}
