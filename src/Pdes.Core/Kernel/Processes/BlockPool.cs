using System.Numerics;

namespace Pdes.Kernel;

/// <summary>
/// Cuts the LPs' blocks from slabs. Those of a large model then lie in huge pages, and an event does not have to look
/// its LP's page up. Sizes go 64, 128, 192, 256, 384 and so on, and a block that is given back serves another LP.
/// </summary>
sealed unsafe class BlockPool : IDisposable
{
    const int CacheLine = NativePages.CacheLine, LargestPooled = 16 << 10;

    readonly List<NativeBuffer<byte>> slabs = [];
    readonly HashSet<nint> unpooled = [];

    // By the size in cache lines. A free block starts with the address of the next.
    readonly nint[] free = new nint[LargestPooled / CacheLine + 1];
    byte* unused;
    int unusedBytes;

    /// <summary>Of the blocks in use.</summary>
    public long Bytes { get; private set; }

    /// <summary>Makes room for <paramref name="bytes"/>, and keeps what the block holds.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Enlarge(ref MemoryBlock block, int bytes)
    {
        MemoryBlock old = block;
        int size = bytes > LargestPooled ? bytes : SizeFor(bytes);
        Bytes += size - old.Capacity;
        if (old.Capacity > LargestPooled)
        {
            block.Bytes = (byte*)NativeMemory.Realloc(old.Bytes, (nuint)bytes);
            block.Capacity = size;
            unpooled.Remove((nint)old.Bytes);
            unpooled.Add((nint)block.Bytes);
            return;
        }

        block.Bytes = Rent(size);
        block.Capacity = size;
        if (old.Capacity == 0) return;
        NativeMemory.Copy(old.Bytes, block.Bytes, (nuint)old.Capacity);
        *(nint*)old.Bytes = free[old.Capacity / CacheLine];
        free[old.Capacity / CacheLine] = (nint)old.Bytes;
    }

    public void Dispose()
    {
        foreach (nint block in unpooled) NativeMemory.Free((void*)block);
        foreach (NativeBuffer<byte> slab in slabs) slab.Dispose();
        unpooled.Clear();
        slabs.Clear();
    }

    static int SizeFor(int bytes)
    {
        int step = Math.Max(CacheLine, (int)BitOperations.RoundUpToPowerOf2((uint)bytes) / 4);
        return (bytes + step - 1) & -step;
    }

    [MethodImpl(AggressiveOptimization)]
    byte* Rent(int size)
    {
        if (size > LargestPooled)
        {
            byte* large = (byte*)NativeMemory.Alloc((nuint)size);
            unpooled.Add((nint)large);
            return large;
        }

        byte* block = (byte*)free[size / CacheLine];
        if (block == null) return Carve(size);
        free[size / CacheLine] = *(nint*)block;
        return block;
    }

    [MethodImpl(AggressiveInlining)]
    byte* Carve(int size)
    {
        if (unusedBytes < size)
        {
            // A small model never pays for a huge page.
            unusedBytes = slabs.Count == 0 ? LargestPooled : Math.Min(4 * slabs[^1].Capacity, NativePages.HugePage);
            slabs.Add(new NativeBuffer<byte>(unusedBytes));
            unused = slabs[^1].Items;
        }

        unusedBytes -= size;
        unused += size;
        return unused - size;
    }
}
