namespace Pdes.Contract;

/// <summary>How far a run has come. All ranks hold the same values.</summary>
/// <param name="DoneBefore">Everything before this time is done.</param>
/// <param name="Reached">Nothing at or past this time has been committed.</param>
/// <param name="End">The scenario's end, or an earlier one after a stop request or an error in a handler.</param>
readonly record struct Frontier(long DoneBefore, long Reached, long End);

/// <summary>What one rank's engine leaves.</summary>
sealed record RankTotals(Ledger Ledger, Figures Figures, Findings? Findings = null)
{
    /// <summary>None if the run's LPs could not move.</summary>
    public IReadOnlyList<Stint> Stints { get; init; } = [];

    /// <summary>Null unless whole runs were repeated, and each was asked for.</summary>
    public RepeatTable? EachRun { get; init; }
}

/// <param name="Values">NaN where a metric has none.</param>
sealed record RepeatRow(long Run, double[] Values);

sealed record RepeatTable(string[] Metrics, RepeatRow[] Rows);

/// <summary>One rank's part in a protocol. Every rank makes the same calls in the same order.</summary>
interface IEngine : IDisposable
{
    Notices Notices { get; }

    /// <summary>Where its LPs are; null if it has none.</summary>
    Partition? Partition => null;

    /// <summary>Takes this rank's part of a chunk of a checkpoint, before <see cref="Start"/>.</summary>
    void Load(ChunkKind kind, ref MessagePackReader reader);

    /// <param name="resumedAt">The time of the checkpoint that has been loaded; null for a new run.</param>
    void Start(long? resumedAt);

    /// <summary>Does a fraction of a second's work, none of it at or past <paramref name="until"/>.</summary>
    Frontier Step(long until);

    /// <summary>
    /// Collective, once everything before <paramref name="time"/> is done. Leaves the state that a sequential run has
    /// then, with no message in transit. Most engines have that after every step.
    /// </summary>
    void Settle(long time)
    {
    }

    /// <summary>This rank's tallies as they would be if the run ended at the time settled on. It can go on.</summary>
    Ledger Peek(long time);

    /// <summary>This rank's state at the time settled on, in chunks.</summary>
    void Save(ChunkSink sink);

    /// <summary>Collective. Closes the statistics at the time settled on.</summary>
    RankTotals Finish(long time);
}
