using System.Runtime.InteropServices;

namespace Pdes.Hosting.Input.Traces;

/// <summary>A trace's times, and its sizes if it has any, on this host's disk.</summary>
sealed class SpooledTrace : ITraceRows, IDisposable
{
    public Spool<double> Times { get; } = new();

    public Spool<int> Sizes { get; } = new();

    public void ReadTimes(long first, Span<double> times) => Times.Read(first, times);

    public void ReadSizes(long first, Span<int> sizes) => Sizes.Read(first, sizes);

    /// <summary>Collective. Streams rank 0's rows to the ranks that lack them.</summary>
    public void Share(TraceOutline outline, ITransport transport)
    {
        // Ranks that are threads share one spool, so each must look before any writes.
        bool lacksIt = Times.Count < outline.Count;
        long ranksThatLackIt = lacksIt ? 1 : 0;
        transport.Reduce(Reduction.Sum, new Span<long>(ref ranksThatLackIt));
        if (ranksThatLackIt == 0) return;
        Stream(Times, outline.Count, lacksIt, transport);
        if (outline.LargestSize is not null) Stream(Sizes, outline.Count, lacksIt, transport);
    }

    public void Dispose()
    {
        Times.Dispose();
        Sizes.Dispose();
    }

    static void Stream<T>(Spool<T> spool, long count, bool lacksIt, ITransport transport) where T : unmanaged
    {
        // A transport keeps buffers of this size, and would make a new one for each larger message.
        var buffer = new T[Kernel.Channels.ParcelBytes / Unsafe.SizeOf<T>()];
        for (long first = 0; first < count; first += buffer.Length)
        {
            Span<T> chunk = buffer.AsSpan(0, (int)Math.Min(buffer.Length, count - first));
            if (transport.Rank == 0) spool.Read(first, chunk);
            transport.BroadcastInPlace(MemoryMarshal.AsBytes(chunk));
            if (lacksIt) spool.Append(chunk);
        }
    }
}
