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

    /// <summary>Collective. Refuses a model whose even share would not fit on some host, which would otherwise swap or be killed.</summary>
    public static void RefuseIfTooLarge(double bytes, int ranks, ITransport world)
    {
        Span<long> room = [(long)((double)GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / Math.Min(ranks, world.RanksOnHost) * ranks)];
        world.Reduce(Reduction.Min, room);
        if (bytes > room[0]) throw new AgreedFailureException($"The model needs at least {bytes / 1e9:0.#} GB of memory, and its ranks have {room[0] / 1e9:0.#} GB. Use more hosts or a smaller model.", isBadInput: true);
    }
}
