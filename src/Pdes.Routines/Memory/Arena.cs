using System.Numerics;

namespace Pdes.Routines;

/// <summary>
/// A site's memory during one event. Nodes come in classes of size, and a free one serves only its own class again, so
/// the start of a node always stays one. An allocation may move all, and so ends every reference into it.
/// </summary>
/// <remarks>Places are not checked. Any that the user's code has kept must pass <see cref="Has"/> first.</remarks>
unsafe struct Arena
{
    /// <summary>One for each class of size.</summary>
    public const int FreeLists = 40;

    const int LargestExact = 16, FewestWordsAdded = 64, GrowthDivisor = 16;

    void* context;
    long* words;
    bool keepsEdits;

    public SiteState* Site { get; private set; }

    public readonly ref Context<RoutineMessage> Sim => ref Unsafe.AsRef<Context<RoutineMessage>>(context);

    [MethodImpl(AggressiveInlining)]
    public static int WordsFor(int bytes) => (int)((uint)(bytes + sizeof(long) - 1) / sizeof(long));

    public static int WordsOf(byte sizeClass) =>
        sizeClass <= LargestExact ? sizeClass : LargestExact << (sizeClass - LargestExact);

    [MethodImpl(AggressiveInlining)]
    public void Open(SiteState* site, scoped ref Context<RoutineMessage> sim)
    {
        Site = site;
        context = Unsafe.AsPointer(ref sim);
        FindWords();
    }

    /// <summary>Whether a node of this kind is at a place.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool Has(int at, NodeKind kind) => Contains(at) && KindOf(at) == kind;

    [MethodImpl(AggressiveInlining)]
    public readonly bool Contains(int at) => at >= FreeLists && at < Site->WordsUsed;

    /// <summary>Sets so many words aside for what is not a node.</summary>
    public void Begin(int firstNode) => Append(firstNode);

    [MethodImpl(AggressiveInlining)]
    public readonly ref readonly T Read<T>(int at) where T : unmanaged => ref *(T*)(words + (uint)at);

    [MethodImpl(AggressiveInlining)]
    public readonly ref T Edit<T>(int at) where T : unmanaged => ref *(T*)Edit(at, sizeof(T));

    [MethodImpl(AggressiveInlining)]
    public readonly byte* Read(int at) => (byte*)(words + (uint)at);

    [MethodImpl(AggressiveInlining)]
    public readonly byte* Edit(int at, int bytes)
    {
        if (keepsEdits) Keep(at, bytes);
        return (byte*)(words + (uint)at);
    }

    /// <summary>The bytes that follow a node's own fields.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly ReadOnlySpan<byte> ReadBehind<T>(int at, int bytes) where T : unmanaged =>
        new(Read(at + WordsFor(sizeof(T))), bytes);

    /// <inheritdoc cref="ReadBehind"/>
    [MethodImpl(AggressiveInlining)]
    public readonly Span<byte> EditBehind<T>(int at, int bytes) where T : unmanaged =>
        new(Edit(at + WordsFor(sizeof(T)), bytes), bytes);

    [MethodImpl(AggressiveInlining)]
    public readonly NodeKind KindOf(int at) => Read<NodeHead>(at).Kind;

    /// <summary>A node whose fields are 0, but for its kind and size.</summary>
    /// <param name="bytesBehind">They are not cleared.</param>
    [MethodImpl(AggressiveInlining)]
    public ref T New<T>(NodeKind kind, out int at, int bytesBehind = 0) where T : unmanaged
    {
        int size = WordsFor(sizeof(T)) + WordsFor(bytesBehind);
        byte sizeClass = size <= LargestExact ? (byte)size : LargeClassFor(size);
        ref int firstFree = ref Edit<int>(sizeClass);
        int node = firstFree;
        if (node == 0) node = Append(WordsOf(sizeClass));
        else firstFree = Read<NodeHead>(node).Link;

        T* fields = (T*)Edit(node, sizeof(T));
        *fields = default;
        ((NodeHead*)fields)->Kind = kind;
        ((NodeHead*)fields)->SizeClass = sizeClass;
        at = node;
        return ref *fields;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Free(int at)
    {
        ref NodeHead head = ref Edit<NodeHead>(at);
        ref int firstFree = ref Edit<int>(head.SizeClass);
        head.Kind = NodeKind.Free;
        head.Link = firstFree;
        firstFree = at;
    }

    /// <summary>For going through all nodes; 0 after the last.</summary>
    public readonly int NodeAfter(int at) =>
        at + WordsOf(Read<NodeHead>(at).SizeClass) is var next && next < Site->WordsUsed ? next : 0;

    static byte LargeClassFor(int size) =>
        (byte)(LargestExact + 1 + BitOperations.Log2((uint)(size - 1) / LargestExact));

    [MethodImpl(NoInlining)]
    readonly void Keep(int at, int bytes) => Site->Words.Open(ref Sim).Edit(at, WordsFor(bytes));

    [MethodImpl(NoInlining)]
    int Append(int size)
    {
        int at = Site->WordsUsed;
        Site->WordsUsed += size;
        int lacking = Site->WordsUsed - Site->Words.Length;
        if (lacking <= 0) return at;
        Site->Words.Extend(lacking + Math.Max(FewestWordsAdded, at / GrowthDivisor), ref Sim);
        FindWords();
        return at;
    }

    [MethodImpl(AggressiveInlining)]
    void FindWords()
    {
        OpenSlots<long> slots = Site->Words.Open(ref Sim);
        words = (long*)Unsafe.AsPointer(in MemoryMarshal.GetReference(slots.Read(0, 0)));
        keepsEdits = slots.KeepsEdits;
    }
}
