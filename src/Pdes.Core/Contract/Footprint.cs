using System.Diagnostics;
using Pdes.Transport;

namespace Pdes.Contract;

static class Footprint
{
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
    public static void RefuseIfTooLarge(double bytes, int ranks, ITransport world)
    {
        double ownRoom = (double)GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / Math.Min(ranks, world.RanksOnHost);
        long room = world.Least((long)(ownRoom * ranks));
        if (bytes <= room) return;
        throw AgreedFailureException.BadInput(
            $"The model needs at least {bytes / 1e9:0.#} GB of memory, and its ranks have {room / 1e9:0.#} GB. "
            + "Use more hosts or a smaller model.");
    }
}
