using Pdes.Hosting.CommandLine;

namespace Pdes.Hosting.Studies.Optimize;

/// <param name="MayChooseProtocol">False if the user has named one.</param>
sealed record OptimizeQuestion(
    ScenarioRequest Scenario, Space Space, Goals Goals, RunRequest How, bool MayChooseProtocol)
{
    public const int DefaultMostRuns = 128;

    /// <summary>Of one design in the search. Its confirmation may take twice as many.</summary>
    public int MostRuns { get; init; } = DefaultMostRuns;

    public LoadedScenario Read(Study study, Design design, string[] more) =>
        study.Rank.Loader.Read(Scenario with { Chosen = ("--choose", [.. Space.Assignments(design), .. more]) });
}
