using Pdes.Hosting.Commands;

namespace Pdes.Hosting.CommandLine;

/// <summary>A command that runs on the ranks, with the options that all such commands share.</summary>
/// <param name="Threads">Null for one a core.</param>
sealed record Invocation(
    ICommand Command,
    int? Threads,
    bool Json,
    string? OutFolder,
    double? MaxWallSeconds,
    bool Verbose,
    double LinkTimeOutSeconds);

sealed record CheckpointRequest(string? Folder, double EverySeconds);

/// <summary>A scenario file or example name, and the <c>--set</c> options that apply to it.</summary>
sealed record ScenarioRequest(string Name, IReadOnlyList<string> Overrides)
{
    /// <summary>Means the example, even if a file has that name.</summary>
    public bool IsExample { get; init; }

    /// <summary>The overrides are those of a <see cref="ScenarioSource"/>.</summary>
    public bool IsFromCode { get; init; }
}
