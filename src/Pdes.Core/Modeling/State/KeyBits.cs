namespace Pdes.Modeling;

/// <summary>
/// Compares and hashes keys by the bits of their fields. A key's own hash code would not do: that of a tuple differs
/// from process to process, and a table must still work after a move or a checkpoint.
/// </summary>
static class KeyBits<TKey> where TKey : unmanaged
{
    // For each word of a key, the bits that are not padding.
    static readonly ulong[] Masks = FindMasks();

    [MethodImpl(AggressiveInlining)]
    public static uint Hash(in TKey key)
    {
        ulong hash = 0;
        for (int word = 0; word < WordCount; word++) hash = SplitMix.Mix(hash + SplitMix.Gamma + WordOf(key, word));
        return (uint)hash;
    }

    [MethodImpl(AggressiveInlining)]
    public static bool AreEqual(in TKey one, in TKey other)
    {
        for (int word = 0; word < WordCount; word++)
            if (WordOf(one, word) != WordOf(other, word)) return false;
        return true;
    }

    static int WordCount => (Unsafe.SizeOf<TKey>() + sizeof(ulong) - 1) / sizeof(ulong);

    [MethodImpl(AggressiveInlining)]
    static ulong WordOf(in TKey key, int word)
    {
        if (typeof(TKey).IsPrimitive && Unsafe.SizeOf<TKey>() == sizeof(ulong)) return Unsafe.BitCast<TKey, ulong>(key);
        if (typeof(TKey).IsPrimitive && Unsafe.SizeOf<TKey>() == sizeof(uint)) return Unsafe.BitCast<TKey, uint>(key);
        ReadOnlySpan<byte> rest = MemoryMarshal.AsBytes(new ReadOnlySpan<TKey>(in key))[(word * sizeof(ulong))..];
        ulong bits = 0;
        rest[..Math.Min(rest.Length, sizeof(ulong))].CopyTo(MemoryMarshal.AsBytes(new Span<ulong>(ref bits)));
        return bits & Masks[word];
    }

    static ulong[] FindMasks()
    {
        ulong[] masks = new ulong[WordCount];
        foreach (Leaf leaf in FieldLayout.LeavesOf(typeof(TKey)))
            MemoryMarshal.AsBytes(masks.AsSpan()).Slice(leaf.Offset, leaf.Bytes).Fill(byte.MaxValue);
        return masks;
    }
}
