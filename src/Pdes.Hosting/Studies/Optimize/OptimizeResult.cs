using System.Text.Json.Serialization;

namespace Pdes.Hosting.Studies.Optimize;

/// <param name="Values">By key; null if no design was confirmed.</param>
/// <param name="Points">The designs that had full runs, by cost.</param>
sealed record OptimizeResult(
    Status Status, OrderedDictionary<string, long>? Values, decimal? Cost, bool Trusted, string[] Notes,
    OptimizePoint[] Points) : Saved
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Title { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? FinestUnit { get; init; }

    /// <summary>Whether every cheaper design was run and missed a goal.</summary>
    public bool IsShownLeast { get; init; }

    /// <summary>All that were made, short ones too.</summary>
    public int Runs { get; init; }

    /// <summary>From the fresh runs alone.</summary>
    public GoalResult[] Goals { get; init; } = [];

    /// <summary>The first of those runs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Result? Result { get; init; }
}

sealed record OptimizePoint(
    OrderedDictionary<string, long> Values, decimal Cost, Verdict Outcome, int Runs, GoalResult[] Goals)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Refusal { get; init; }
}
