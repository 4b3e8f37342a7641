namespace Pdes.Hosting.Ranks;

/// <summary>A command that runs on the ranks, with the options that all such commands share.</summary>
/// <param name="Run">Runs on every rank. Rank 0's exit code counts.</param>
/// <param name="Threads">Null for one a core.</param>
sealed record Invocation(
    Func<RankSession, ExitCode> Run,
    int? Threads,
    string? OutFolder,
    double? MaxWallSeconds,
    bool Verbose,
    double LinkTimeOutSeconds)
{
    /// <summary>Whether it only looks at the machine, which it can do alone if the launcher is of no use.</summary>
    public bool LooksAround { get; init; }

    /// <summary>Null unless the threads are to pretend that they are on several hosts.</summary>
    public int? ThreadsPerHost { get; init; }
}
