namespace Pdes.Kernel;

/// <summary>
/// The links that were last looked up in a <see cref="LinkTable"/>, so that a small model checks a send with one
/// comparison.
/// </summary>
[InlineArray(Slots)]
struct RecentLinks
{
    public const int Slots = 256;

    // An unused slot lets LP 0 send to itself with a delay, which any LP may.
    (ulong Ends, long TooShort) slot;

    [MethodImpl(AggressiveInlining)]
    public readonly bool Allow(int from, int to, long delay)
    {
        ref readonly (ulong Ends, long TooShort) link = ref this[SlotOf(from, to)];
        return link.Ends == EndsOf(from, to) && delay > link.TooShort;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly bool Has(int from, int to) => this[SlotOf(from, to)].Ends == EndsOf(from, to);

    [MethodImpl(AggressiveInlining)]
    public void Add(int from, int to, long lookahead) =>
        this[SlotOf(from, to)] = (EndsOf(from, to), Math.Max(0, lookahead - 1));

    [MethodImpl(AggressiveInlining)]
    static int SlotOf(int from, int to) => (from * 17 + to) & (Slots - 1);

    [MethodImpl(AggressiveInlining)]
    static ulong EndsOf(int from, int to) => (ulong)from << 32 | (uint)to;
}
