using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>What the tables of one scenario share while a model reads them.</summary>
sealed class Reading(IDataFiles? files)
{
    public IDataFiles? Files => files;

    public List<ScenarioError> Errors { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<ScenarioKeys> Tables { get; } = [];

    public List<DefinedDuration> Durations { get; } = [];

    /// <summary>The keys of amounts of infinite variance.</summary>
    public List<string> HeavyAmounts { get; } = [];

    /// <inheritdoc cref="Model.DependentLaws"/>
    public List<(Distribution Law, string Note)> DependentLaws { get; } = [];

    public List<DataSummary> Columns { get; } = [];

    public List<DataRows> Rows { get; } = [];

    public List<DefinedTrace> Traces { get; } = [];

    public bool HasRefusedTrace { get; set; }

    /// <summary>Of those that times were written with; null if all were plain numbers.</summary>
    public TimeUnit? FinestUnit { get; set; }

    /// <summary>A rate of bits makes times seconds, and those of packets are far below one.</summary>
    public void CountInSeconds() => FinestUnit = TimeUnit.Finer(FinestUnit, TimeUnit.Named("ns"));

    public TimeScale ChooseTick()
    {
        var byUse = Durations.ToLookup(defined => defined.IsOnlyScale, defined => defined.Duration.Distribution);
        return TickChoice.For(byUse[false], shortest: byUse[true].Min(scale => (double?)scale.Mean));
    }

    public void ThrowIfFailed()
    {
        if (Errors.Count > 0) throw new ScenarioException(Errors);
    }
}

sealed record DefinedDuration(Duration Duration, ScenarioKeys Table, string Key)
{
    /// <summary>Whether nothing is drawn from it, and it only tells how fine the tick must be.</summary>
    public bool IsOnlyScale { get; init; }

    public string Name => Table.PathOf(Key);

    public bool HasHeavyTail => !Duration.Distribution.HasMoment(2) && !Duration.HasHarmlessTail;
}
