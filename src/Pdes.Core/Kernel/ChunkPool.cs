namespace Pdes.Kernel;

/// <summary>A run of events in one bucket. The events follow this header in memory.</summary>
unsafe struct Chunk
{
    public const int HeaderBytes = 32;

    public Chunk* Previous;
}

/// <summary>Hands out chunks of one size, the most recently used first so that they are still in cache.</summary>
sealed unsafe class ChunkPool(int chunkBytes) : IDisposable
{
    readonly List<NativeBuffer<byte>> slabs = [];
    Chunk* free;
    byte* unused;
    int unusedBytes;

    [MethodImpl(AggressiveInlining)]
    public Chunk* Rent()
    {
        Chunk* chunk = free;
        if (chunk == null) return Carve();
        free = chunk->Previous;
        return chunk;
    }

    [MethodImpl(AggressiveInlining)]
    public void Return(Chunk* chunk)
    {
        chunk->Previous = free;
        free = chunk;
    }

    public void Dispose()
    {
        foreach (NativeBuffer<byte> slab in slabs) slab.Dispose();
        slabs.Clear();
    }

    [MethodImpl(NoInlining)]
    Chunk* Carve()
    {
        if (unusedBytes < chunkBytes)
        {
            // A small model never pays for a huge page.
            unusedBytes = Math.Max(chunkBytes, slabs.Count == 0 ? 128 << 10 : NativePages.HugePage);
            slabs.Add(new NativeBuffer<byte>(unusedBytes));
            unused = slabs[^1].Items;
        }

        unusedBytes -= chunkBytes;
        unused += chunkBytes;
        return (Chunk*)(unused - chunkBytes);
    }
}
