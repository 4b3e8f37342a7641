namespace Pdes.Contract;

/// <summary>What a protocol has decided for one run: who takes part, how far it goes, and how it is read.</summary>
/// <remarks>An engine's position is a time in ticks under an exact protocol, or else a count of segments.</remarks>
abstract class RunPlan(Protocol protocol, Model model, ITransport transport)
{
    const int DurationsBeforeFirstLook = 1000;

    /// <summary>A search for a bound gives up here on a metric that the run has seen nothing of.</summary>
    public virtual long LookInVain => TimeScale.Never;

    public Protocol Protocol => protocol;

    public Model Model => model;

    /// <summary>The ranks that have a part in the run.</summary>
    public ITransport Transport => transport;

    public bool TakesPart => transport.Rank < transport.Size;

    /// <summary>The position at which the run is complete.</summary>
    public virtual long Extent => model.Settings.End;

    /// <summary>Why <c>auto</c> chose the protocol; null if the user did.</summary>
    public string? Reason { get; set; }

    /// <summary>What the user might not expect of the protocol that they chose.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>Where a precision goal first looks at the metrics, from the start of the measured time.</summary>
    public virtual long FirstLook =>
        (long)Math.Min(DurationsBeforeFirstLook * model.Settings.LongestMean, TimeScale.MaxTicks);

    /// <summary>Null if the run places no LPs on ranks.</summary>
    /// <param name="partition">Null for the one that the run starts with.</param>
    public virtual PartitionQuality? QualityOf(Partition? partition) => null;

    public virtual Ledger NewLedger() => model.NewLedger();

    /// <param name="wantsStop">For an engine whose steps can be long.</param>
    public abstract IEngine CreateEngine(Func<bool> wantsStop);

    /// <summary>The metrics at a position, from the tallies of all ranks.</summary>
    public virtual Report ReportOn(Ledger ledger, long position) => Report.Of(model, ledger, position);

    /// <summary>On rank 0, what only the tallies of all ranks show; null if the engine's findings are all.</summary>
    public virtual Findings? FindingsOn(Report report) => null;

    /// <summary>The whole runs made by a position; null unless they are repeated.</summary>
    public virtual long? RepeatsAt(long position) => null;
}
