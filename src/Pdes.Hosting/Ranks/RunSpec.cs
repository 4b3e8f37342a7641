using Pdes.Hosting.Records;

namespace Pdes.Hosting.Ranks;

/// <summary>One run, as each of its ranks makes it.</summary>
sealed record RunSpec(Scenario Scenario, RunOptions Options)
{
    /// <summary>The ranks that make it; all by default.</summary>
    public ITransport? Runners { get; init; }

    /// <summary>By default the user is shown its progress.</summary>
    public IRunObserver? Observer { get; init; }

    public ICheckpointStore? Checkpoints { get; init; }

    public Resumption? Resumption { get; init; }

    public RecordKeeper? Records { get; init; }
}
