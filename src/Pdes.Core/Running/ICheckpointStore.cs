using Pdes.Contract;

namespace Pdes.Running;

/// <summary>Where a run stood at a checkpoint.</summary>
/// <param name="Time">In ticks, or in segments.</param>
/// <param name="End">An end before the scenario's, which the model or a precision has set; otherwise never.</param>
sealed record RunMark(StateForm State, long Time, long End, long Warmup, long PrecisionPasses)
{
    /// <summary>Null unless a pilot chooses the warm-up. While that goes on, all else is of the pilot.</summary>
    public PilotMark? Pilot { get; init; }

    public bool CountsSegments => Protocols.Keeping(State).All(protocol => !protocol.IsExact);
}

/// <summary>A checkpoint to go on from. Only rank 0 has its chunks.</summary>
sealed record Resumption(RunMark Mark, IEnumerable<byte[]> Chunks);

interface ICheckpointStore
{
    /// <summary>If true on any rank, all take a checkpoint at one model time.</summary>
    bool IsDue { get; }

    /// <summary>Called on every rank, with the chunks on rank 0 and null elsewhere.</summary>
    void Save(RunMark mark, IEnumerable<byte[]>? chunks);
}
