namespace Pdes.Data.Traces;

/// <summary>A trace's times, and whatever else its rows have, on this host's disk.</summary>
sealed class SpooledTrace : ITraceRows, IDisposable
{
    public Spool<double> Times { get; } = new();

    public Spool<int> Sizes { get; } = new();

    public Spool<double> Services { get; } = new();

    public Spool<int> Classes { get; } = new();

    /// <summary>Each arrival whose line does not follow on from that of the one before.</summary>
    public Spool<(long Index, long Line)> Jumps { get; } = new();

    /// <summary>Collective. Ranks that are threads share one spool, so each must look before any writes.</summary>
    public static bool AnyLacks(bool lacksIt, ITransport transport) => transport.Sum<long>(lacksIt ? 1 : 0) > 0;

    public void ReadTimes(long first, Span<double> times) => Times.Read(first, times);

    public void ReadSizes(long first, Span<int> sizes) => Sizes.Read(first, sizes);

    public void ReadServices(long first, Span<double> services) => Services.Read(first, services);

    public void ReadClasses(long first, Span<int> classes) => Classes.Read(first, classes);

    public long LineOf(long index)
    {
        long last = 0;
        for (long beyond = Jumps.Count; beyond - last > 1;)
        {
            long middle = (last + beyond) / 2;
            if (Jumps[middle].Index <= index) last = middle;
            else beyond = middle;
        }

        return Jumps[last].Line + index - Jumps[last].Index;
    }

    public void Clear()
    {
        Times.Clear();
        Sizes.Clear();
        Services.Clear();
        Classes.Clear();
        Jumps.Clear();
    }

    /// <summary>Collective. Streams rank 0's rows to the ranks that lack them.</summary>
    public void Share(TraceOutline outline, ITransport transport)
    {
        bool lacksIt = Times.Count < outline.Count;
        if (!AnyLacks(lacksIt, transport)) return;
        Times.Share(outline.Count, lacksIt, transport);
        if (outline.LargestSize is not null) Sizes.Share(outline.Count, lacksIt, transport);
        if (outline.Services is not null) Services.Share(outline.Count, lacksIt, transport);
        if (outline.HasClasses) Classes.Share(outline.Count, lacksIt, transport);
        Jumps.Share(transport.Sum(transport.Rank == 0 ? Jumps.Count : 0), lacksIt, transport);
    }

    public void Dispose()
    {
        Times.Dispose();
        Sizes.Dispose();
        Services.Dispose();
        Classes.Dispose();
        Jumps.Dispose();
    }
}
