namespace Pdes.Running;

/// <summary>Where a run stood at a checkpoint.</summary>
/// <param name="Time">In ticks, or in segments.</param>
/// <param name="End">An end before the scenario's, which the model or a precision has set; otherwise never.</param>
sealed record RunMark(StateForm State, long Time, long End, long Warmup, long PrecisionPasses)
{
    /// <summary>Null unless a pilot chooses the warm-up. While that goes on, all else is of the pilot.</summary>
    public PilotMark? Pilot { get; init; }

    /// <summary>A packed <see cref="Kernel.ModelShape"/>, made only if it is written. Null in format 2.</summary>
    public Lazy<byte[]>? Shape { get; init; }

    public bool CountsSegments => Protocols.Keeping(State).All(protocol => !protocol.IsExact);
}

/// <summary>A checkpoint to go on from.</summary>
/// <param name="ReadShare">Gives this rank's share of the reading. Between them the ranks read each chunk once.</param>
sealed record Resumption(RunMark Mark, Action<ITransport, ChunkSink> ReadShare);

interface ICheckpointStore
{
    /// <summary>If true on any rank, all take a checkpoint at one model time.</summary>
    bool IsDue { get; }

    /// <summary>Collective.</summary>
    /// <param name="writeOwn">Gives this rank's chunks, as often as it is called.</param>
    void Save(RunMark mark, Action<ChunkSink> writeOwn, ITransport transport);
}
