using System.Text.Json.Serialization;

namespace Pdes.Hosting.Studies.Size;

/// <param name="Value">The least that meets the goal; null if none was found.</param>
sealed record SizeResult(
    Status Status, string Key, long? Value, bool Trusted, string Metric, string[] Notes, SizePoint[] Points) : Saved
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? AtMost { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? AtLeast { get; init; }
}

sealed record SizePoint(
    long Value,
    Outcome Outcome,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Refusal = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Result? Result = null);
