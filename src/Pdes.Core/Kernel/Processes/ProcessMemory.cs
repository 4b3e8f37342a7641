using System.Runtime.Intrinsics.X86;

namespace Pdes.Kernel;

/// <summary>
/// One growable block of memory for each LP, which holds the items of its collections. They refer to it by offset,
/// so an LP's whole state is its struct and the used part of its block, wherever that is. A handler never frees
/// anything. Once a block has grown by half, what the LP can no longer reach is squeezed out after the event.
/// </summary>
sealed unsafe class ProcessMemory(int localCount) : IDisposable
{
    /// <summary>
    /// A block starts with its used length, so that an allocation is undone like any other write, and then the length
    /// past which it is tidied.
    /// </summary>
    public const int HeaderBytes = 8;

    const int TidyPastOffset = 4, MostBytes = int.MaxValue / 2;
    const int CachedBytes = 256 << 10, FewBlocks = 256;

    // Pages that are never written take no memory, so LPs without collections pay nothing for these.
    MemoryBlock* blocks = (MemoryBlock*)NativeMemory.AllocZeroed((nuint)localCount + 1, (nuint)sizeof(MemoryBlock));
    readonly BlockPool pool = new();
    readonly Compactor compactor = new();
    readonly Dictionary<Type, HandleMap?> handleMaps = [];
    bool mayBeUntidy;

    public Escrow? Escrow { get; set; }

    /// <summary>A block of up to so many bytes is left as it is.</summary>
    public int MostUntidied { get; set; } = 1 << 10;

    /// <summary>Whether there are too many blocks to stay in cache.</summary>
    public bool WantsPrefetch { get; private set; }

    /// <summary>What has been set aside for the collections of all LPs.</summary>
    public long Bytes => pool.Bytes;

    [MethodImpl(AggressiveInlining)]
    public OwnMemory Of(int local) => new(this, blocks + (uint)local);

    public int IndexOf(MemoryBlock* block) => (int)(block - blocks);

    /// <summary>Takes any number. Call it a few events before <see cref="Prefetch"/>, which reads this.</summary>
    [MethodImpl(AggressiveInlining)]
    public void PrefetchAddress(int local)
    {
        if (Sse.IsSupported) Sse.Prefetch0(blocks + local);
    }

    /// <summary>Takes any number. An LP mostly goes on where it last read and wrote, as at a line's two ends.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Prefetch(int local)
    {
        if (!Sse.IsSupported || (uint)local >= (uint)localCount) return;
        MemoryBlock* block = blocks + local;
        Sse.Prefetch0(block->Bytes + block->LastRead);
        Sse.Prefetch0(block->Bytes + block->LastRead + 64);
        Sse.Prefetch0(block->Bytes + block->LastWritten + 32);
    }

    /// <summary>The offset of fresh bytes. They are the LP's alone, so it can fill them with no undo.</summary>
    public int Allocate(int local, long bytes)
    {
        int offset = Math.Max(HeaderBytes, Used(local).Length);
        long used = offset + ((bytes + 7) & ~7);
        if (used > MostBytes) throw Overgrown();
        Reserve(local, (int)used);
        Of(local).Write(0, (int)used);
        mayBeUntidy |= IsDueForTidying(local);
        return offset;
    }

    /// <summary>Call after each handler, so that it is part of the event and a rollback undoes it too.</summary>
    [MethodImpl(AggressiveInlining)]
    public void TidyIfDue<TProcess>(ProcessSlot<TProcess>* slot, in Envelope running) where TProcess : unmanaged
    {
        if (mayBeUntidy) Tidy(running.Target, (byte*)&slot->State, typeof(TProcess));
    }

    /// <summary>The LP's block, as far as it is in use. It holds until the next allocation.</summary>
    public Span<byte> Used(int local) =>
        blocks[local] is { Capacity: > 0 } block ? new(block.Bytes, *(int*)block.Bytes) : [];

    /// <summary>Puts back bytes that were saved from the LP's block.</summary>
    public void Restore(int local, int offset, ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty) return;
        Reserve(local, offset + bytes.Length);
        bytes.CopyTo(new(blocks[local].Bytes + offset, bytes.Length));
    }

    /// <summary>Puts back all that was in use of the LP's block, which may have been nothing.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Replace(int local, ReadOnlySpan<byte> used)
    {
        if (used.IsEmpty) Used(local).Clear();
        else Restore(local, 0, used);
    }

    public void Dispose()
    {
        pool.Dispose();
        NativeMemory.Free(blocks);
        blocks = null;
    }

    static ModelException Overgrown() =>
        new("its collections have grown past 1 GB. A queue that is never served fast enough grows without end");

    bool IsDueForTidying(int local)
    {
        int used = Used(local).Length;
        return used > MostUntidied && used > *(int*)(blocks[local].Bytes + TidyPastOffset);
    }

    [MethodImpl(NoInlining)]
    void Tidy(int local, byte* state, Type type)
    {
        mayBeUntidy = false;
        if (!IsDueForTidying(local)) return;
        if (!handleMaps.TryGetValue(type, out HandleMap? map)) handleMaps[type] = map = HandleMap.Of(type);

        Span<byte> block = Used(local);
        int used = block.Length;
        if (map is not null && compactor.Survey(state, map, block) is { } needed && needed <= used - used / 4)
        {
            Escrow?.Overwriting(0, block);
            compactor.Slide(block);
            used = needed;
            Of(local).Write(0, used);
        }

        Of(local).Write(TidyPastOffset, used + Math.Min(used, MostBytes - used) / 2);
    }

    void Reserve(int local, int bytes)
    {
        ref MemoryBlock block = ref blocks[local];
        if (bytes <= block.Capacity) return;
        bool isNew = block.Capacity == 0;
        pool.Enlarge(ref block, bytes);
        if (isNew) *(long*)block.Bytes = 0;
        WantsPrefetch = localCount > FewBlocks && pool.Bytes > CachedBytes;
    }
}
