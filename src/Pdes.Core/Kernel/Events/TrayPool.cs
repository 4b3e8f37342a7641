namespace Pdes.Kernel;

/// <summary>A run of events in one bucket. The events follow this header in memory.</summary>
unsafe struct Tray
{
    public const int HeaderBytes = 32;

    public Tray* Previous;
}

/// <summary>Hands out trays of one size, the most recently used first so that they are still in cache.</summary>
sealed unsafe class TrayPool(int trayBytes) : IDisposable
{
    readonly List<NativeBuffer<byte>> slabs = [];
    Tray* free;
    byte* unused;
    int unusedBytes;

    [MethodImpl(AggressiveInlining)]
    public Tray* Rent()
    {
        Tray* tray = free;
        if (tray == null) return Carve();
        free = tray->Previous;
        return tray;
    }

    [MethodImpl(AggressiveInlining)]
    public void Return(Tray* tray)
    {
        tray->Previous = free;
        free = tray;
    }

    public void Dispose()
    {
        foreach (NativeBuffer<byte> slab in slabs) slab.Dispose();
        slabs.Clear();
    }

    [MethodImpl(NoInlining)]
    Tray* Carve()
    {
        if (unusedBytes < trayBytes)
        {
            // A small model never pays for a huge page.
            unusedBytes = Math.Max(trayBytes, slabs.Count == 0 ? 128 << 10 : NativePages.HugePage);
            slabs.Add(new NativeBuffer<byte>(unusedBytes));
            unused = slabs[^1].Items;
        }

        unusedBytes -= trayBytes;
        unused += trayBytes;
        return (Tray*)(unused - trayBytes);
    }
}
