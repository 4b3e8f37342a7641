using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>The keys about jobs in one table, with those of the station filling the gaps.</summary>
sealed class FlowKeys
{
    public FlowKeys(ScenarioKeys keys, FlowKeys? common)
    {
        bool hasService = keys.Has("service");
        Keys = keys;
        UsesLength = hasService ? keys.Is("service", "length") : common?.UsesLength == true;
        if (!UsesLength) Service = hasService ? keys.Duration("service") : common?.Service;
        if (!UsesLength && keys.Has("speed")) keys.Reject("speed", "applies only with service = \"length\"");
        Speed = keys.Has("speed") ? keys.NumberAbove("speed", 0) : common?.Speed ?? 1;
        Rates = ScheduleKeys.Rates(keys, out Duration? gap);
        Arrivals = gap;
        Jobs = (int)keys.Whole("jobs", 0, 100_000_000, fallback: 0);
        Bulk = keys.Has("batch") ? BulkSize.Read(keys, "batch") : common?.Bulk ?? BulkSize.One;
        Baulking = keys.Has("baulk") ? keys.Numbers("baulk", 0, 1) : common?.Baulking;
        Patience = keys.Has("patience") ? keys.Duration("patience") : common?.Patience;
        Patience?.HasHarmlessTail = true;
    }

    public ScenarioKeys Keys { get; }

    public bool UsesLength { get; }

    public Duration? Service { get; }

    public double Speed { get; }

    public Duration? Arrivals { get; }

    public Rates? Rates { get; }

    public int Jobs { get; }

    public BulkSize Bulk { get; }

    public double[]? Baulking { get; }

    public Duration? Patience { get; }
}
