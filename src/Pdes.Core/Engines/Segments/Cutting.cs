namespace Pdes.Engines.Segments;

/// <summary>How much one segment must simulate at least: arrivals if given, and otherwise ticks.</summary>
readonly record struct Quota(long Ticks, long? Arrivals)
{
    /// <summary>In place of the scenario's.</summary>
    public long? Warmup { get; init; }

    [MethodImpl(AggressiveInlining)]
    public bool IsMet(long now, long arrivals) => Arrivals is { } wanted ? arrivals >= wanted : now >= Ticks;
}

/// <summary>How a run's measured time, or its arrivals, fall to its segments.</summary>
sealed class Cutting(RunSettings settings, long count, bool isShared)
{
    readonly Quota whole = new(settings.End - settings.Warmup, settings.EndArrivals);

    public long Count => count;

    /// <summary>Each segment is a whole run.</summary>
    public static Cutting Whole(Model model, long count) => new(model.Settings, count, isShared: false);

    public static Cutting Shared(Model model, long count)
    {
        var cutting = new Cutting(model.Settings, count, isShared: true);
        if (count <= (cutting.whole.Arrivals ?? cutting.whole.Ticks)) return cutting;
        throw AgreedFailureException.BadInput($"The run is too short to share among {count} segments.");
    }

    public Quota QuotaOf(long index)
    {
        if (!isShared) return whole;
        return new(Share(whole.Ticks, index), whole.Arrivals is { } all ? Share(all, index) : null);
    }

    long Share(long all, long index) => all / Count + (index < all % Count ? 1 : 0);
}
