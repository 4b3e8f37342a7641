using System.Diagnostics;

namespace Pdes.Running;

/// <summary>Where in the user's code a failure came from.</summary>
/// <param name="ProcessType">Null outside a handler, and empty for a type that would tell the user nothing.</param>
/// <param name="Frames">The innermost first.</param>
sealed record FaultSite(string? ProcessType, ModelFrame[] Frames)
{
    /// <summary>Whether the line is missing because repeating the run would have taken too long.</summary>
    public bool RanOutOfTime { get; private init; }

    /// <summary>May repeat the run, for at most <paramref name="patience"/>. Null if no model is to blame.</summary>
    public static FaultSite? Of(Exception failure, TimeSpan patience, Func<bool> wantsStop)
    {
        if (AsThrown(failure) is not { } known) return null;
        var waited = Stopwatch.StartNew();
        FaultSite? exact = Rerun.Of(failure)?.Find(failure, () => waited.Elapsed > patience || wantsStop());
        return exact ?? known with { RanOutOfTime = waited.Elapsed > patience };
    }

    /// <summary>Such as "LP type Desk, in Desk.Handle at Bank.cs:12"; empty if nothing is known.</summary>
    public override string ToString()
    {
        string?[] parts =
        [
            ProcessType is null or "" ? null : $"LP type {ProcessType}",
            Frames is [var innermost, ..] ? $"in {innermost}" : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    static FaultSite? AsThrown(Exception failure) => failure switch
    {
        AgreedFailureException { Origin: { } origin } =>
            new(origin.ProcessType, origin.Method is { } method ? [new(method, Place: null)] : []),

        // A pilot passes on only the text of a fault.
        AgreedFailureException { IsBadInput: false } => new(null, []),
        AgreedFailureException or OutOfMemoryException or RankFailedException or TransportException => null,
        _ => ModelCode.FramesOf(failure, withPlaces: true) is [_, ..] frames ? new(null, frames) : null,
    };
}
