using System.Text.Json.Serialization;

namespace Pdes.Hosting.Studies.Sweep;

sealed record SweepResult(Status Status, string[] Keys, SweepPoint[] Points) : Saved
{
    /// <summary>These are apart, as programs expect a result in each of the points.</summary>
    public FailedPoint[] FailedPoints { get; init; } = [];

    [JsonIgnore]
    public bool HasGoals => Points is [{ Brief.Goals.Count: > 0 }, ..];
}

/// <param name="Reason">Why the model gave the run up, as at a deadlock.</param>
sealed record FailedPoint(string[] Values, string Reason);

sealed record SweepPoint(string[] Values, Result Result)
{
    static readonly EngineResult NoEngine = new(0, new(), []);
    static readonly TableNode NoScenario = new();

    /// <summary>What reports need of the result. A large sweep can hold no more of each.</summary>
    [JsonIgnore]
    public Result Brief { get; } =
        Result with { Series = [], Periods = [], Network = null, Engine = NoEngine, Scenario = NoScenario };

    [JsonIgnore]
    public bool HasPeriods { get; } = Result.Periods.Count > 0;

    /// <summary>Gets the result for writing it out.</summary>
    [JsonIgnore]
    public Func<Result>? Whole { get; init; }

    public Result Result => Whole?.Invoke() ?? Brief;
}
