using System.Diagnostics;

namespace Pdes.Contract;

static class Footprint
{
    const int SharesDuringMove = 4;
    const double HeapShareOfCgroup = 0.75;

    /// <summary>The most memory that this process has had resident. Ranks that are threads share one figure.</summary>
    public static long PeakBytes
    {
        get
        {
            using var process = Process.GetCurrentProcess();
            return process.PeakWorkingSet64;
        }
    }

    /// <summary>
    /// Collective. Refuses a model whose even share would not fit on some host, which would swap or be killed.
    /// </summary>
    public static void RefuseIfTooLarge(Blueprint blueprint, int ranks, ITransport world)
    {
        double bytes = BytesOf(blueprint, ranks);
        long room = RoomOn(ranks, world);
        if (bytes <= room) return;
        throw AgreedFailureException.BadInput(
            $"The model needs at least {bytes / 1e9:0.#} GB of memory, and its ranks have {room / 1e9:0.#} GB. "
            + "Use more hosts or a smaller model.");
    }

    /// <summary>Collective. While LPs move, a rank holds its old share and its new one, which may be larger.</summary>
    public static bool LeavesRoomToMove(Blueprint blueprint, int ranks, ITransport world) =>
        SharesDuringMove * BytesOf(blueprint, ranks) <= RoomOn(ranks, world);

    static double BytesOf(Blueprint blueprint, int ranks) =>
        blueprint.ExpectedBytes + (double)ranks * blueprint.Links.Bytes;

    static long RoomOn(int ranks, ITransport world)
    {
        double ownRoom = HostBytes() / Math.Min(ranks, world.RanksOnHost);
        return world.Least((long)(ownRoom * ranks));
    }

    /// <summary>
    /// Under a cgroup's limit the runtime reports only the part that it allows its own heap, but LPs and events lie
    /// outside that heap. Its threshold of high load is a known share of the whole limit.
    /// </summary>
    static double HostBytes()
    {
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        double forHeap = memory.TotalAvailableMemoryBytes;
        if (GC.GetConfigurationVariables().GetValueOrDefault("GCHighMemPercent") is not (long percent and > 0))
            return forHeap;

        // Any other share is a limit that the user chose.
        double whole = memory.HighMemoryLoadThresholdBytes * 100.0 / percent;
        return Math.Abs(forHeap / whole - HeapShareOfCgroup) < 0.001 ? whole : forHeap;
    }
}
