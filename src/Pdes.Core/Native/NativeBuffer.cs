namespace Pdes.Native;

/// <summary>
/// An uninitialised array outside the collected heap, aligned to a cache line. Pointers into it hold
/// until it grows or is disposed. It must not be copied.
/// </summary>
unsafe struct NativeBuffer<T> : IDisposable where T : unmanaged
{
    public NativeBuffer(int capacity)
    {
        Items = (T*)NativePages.Allocate((nuint)capacity * (nuint)sizeof(T));
        Capacity = capacity;
    }

    public T* Items { get; private set; }

    public int Capacity { get; private set; }

    /// <summary>Makes room for <paramref name="capacity"/> items, keeping the first <paramref name="kept"/>.</summary>
    public void Reserve(int capacity, int kept = 0)
    {
        if (capacity <= Capacity) return;
        var larger = new NativeBuffer<T>((int)Math.Clamp(2L * Capacity, capacity, int.MaxValue));
        new Span<T>(Items, kept).CopyTo(new Span<T>(larger.Items, kept));
        Dispose();
        this = larger;
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(Items);
        this = default;
    }
}

static unsafe partial class NativePages
{
    public const int HugePage = 2 << 20;
    public const int CacheLine = 64;
    const int AdviseHugePages = 14;

    /// <summary>Asks Linux for huge pages where they fit: a large model touches its memory at random.</summary>
    public static void* Allocate(nuint bytes)
    {
        if (bytes < HugePage || !OperatingSystem.IsLinux()) return NativeMemory.AlignedAlloc(bytes, CacheLine);
        void* memory = NativeMemory.AlignedAlloc(bytes, HugePage);
        _ = Advise(memory, bytes, AdviseHugePages);
        return memory;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);
}
