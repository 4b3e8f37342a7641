using System.Text.Json.Serialization;

namespace Pdes.Hosting.Studies.Size;

/// <param name="Value">The least that meets the goals, or the greatest; null if none was found.</param>
/// <param name="Metric">That of the goal which decides it.</param>
sealed record SizeResult(
    Status Status, string Key, decimal? Value, bool Trusted, string Metric, string[] Notes, SizePoint[] Points) : Saved
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? AtMost { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? AtLeast { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Largest { get; init; }
}

sealed record SizePoint(
    decimal Value,
    Outcome Outcome,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Refusal = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Result? Result = null)
{
    /// <summary>The value with its unit; null if it has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Written { get; init; }

    [JsonIgnore]
    public string Text => Written ?? Decimals.Text(Value);
}
