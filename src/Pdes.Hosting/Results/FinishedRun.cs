using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using Pdes.Engines.TimeWarp;
using Pdes.TimeParallel;

namespace Pdes.Hosting.Results;

/// <summary>A run as the engine has left it, on rank 0.</summary>
sealed record FinishedRun(Scenario Scenario, RunResult Run, string Transport)
{
    public IReadOnlyList<RecordsResult> Records { get; init; } = [];

    TimeScale Time => Scenario.Model.Time;

    public Result ToResult() => new()
    {
        Status = Run.Completed ? Status.Completed : Status.Stopped,
        Model = Scenario.ModelName,
        Title = Scenario.Study.Title,
        Protocol = Run.Protocol.Name,
        Transport = Transport,
        TimeReached = Time.ToTime(Run.Reached),
        Warmup = Time.ToTime(Scenario.Model.Warmup),
        Repeats = Run.Repeats,
        MainMetric = Run.MainMetric,
        Highlights = Run.Highlights,
        FinestUnit = Scenario.FinestUnit,
        Digest = $"{Run.Digest:x16}",
        Metrics = Run.Metrics,

        // Those about the scenario and its files come first, as the others may follow from them.
        Notes = [.. Scenario.Warnings.Union(Scenario.Inputs.SelectMany(input => input.Notes)), .. Run.Notes],
        Inputs = [.. Scenario.Inputs.Select(InputResult.Of)],
        Records = Records,
        Periods = Run.Periods,
        Network = Run.Network is { NodeCount: > 0 } drawn ? new(drawn.NodeCount, drawn.Nodes, drawn.Edges) : null,
        Map = Run.Map is { } map ? MapResult.Of(map) : null,
        Rankings = [.. Run.Rankings.Select(RankingResult.Of).Where(ranking => ranking.Items.Count > 0)],
        Series = [.. Run.Series.Select(Labelled)],
        Splitting = Run.Findings is SplittingFindings splitting ? SplittingResult.Of(splitting, Time) : null,
        Recurrence = Run.Findings is Recurrence recurrence ? RecurrenceResult.Of(recurrence, Time) : null,
        Engine = Engine(),
        Scenario = Scenario.Resolved,
        EndedEarly = Run.EndedEarly,
    };

    /// <summary>Where the scenario has units its times are seconds, whatever a model calls their axis.</summary>
    Series Labelled(Series curve) =>
        curve.IsOverTime && Scenario.FinestUnit is not null ? curve with { XLabel = Series.ModelTime } : curve;

    StintResult StintOf(Stint stint)
    {
        Arrangement way = stint.Arrangement;
        return new(Time.ToTime(stint.From), way.Protocol.Name, way.Ranks, stint.Seconds, way.Reason);
    }

    EngineResult Engine() => new(Run.RunSeconds, Run.Figures, Run.Ranks)
    {
        VectorBits = RandomSequence.VectorBits,
        Partition = Run.Partition is var (kind, cutLinks, cutShare, imbalance, least)
            ? new(Names.Kebab(kind), cutLinks, cutShare, imbalance, least is { } ticks ? Time.ToTime(ticks) : null)
            : null,
        Account = Run.Account,
        Stints = Run.Stints.Count > 1 ? [.. Run.Stints.Select(StintOf)] : [],
        Lines = Run.Findings is LpChannelTraffic traffic ? LinesResult.Of(traffic, Time) : null,
        TimeHorizon = Run.Findings is TimeHorizon horizon ? TimeHorizonResult.Of(horizon, Run.Figures) : null,
        Overheads = Run.Overheads,
    };
}
