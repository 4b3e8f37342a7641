namespace Pdes.Engines.Segments;

/// <summary>A run of segments. Its position counts them.</summary>
class SegmentPlan(Protocol protocol, Model model, ITransport world, Cutting cutting)
    : RunPlan(protocol, model, world)
{
    public override long Extent => cutting.Count;

    public override long FirstLook => 16;

    /// <summary>How many whole runs the segments make; null if they share one.</summary>
    public int? Repeats { get; init; }

    /// <summary>Whether segments stand for a steady state, and may not begin in it.</summary>
    public bool MayBeBiased { get; init; }

    /// <summary>Null unless segments begin and end at recurrent states.</summary>
    public Matching? Matching { get; init; }

    /// <summary>A hash of what a pilot has decided, without which the sums in a checkpoint mean nothing.</summary>
    public virtual ulong? Fingerprint => null;

    /// <summary>Finished segments wait for the end of their round, so a round is kept to some 50 MB of them.</summary>
    public long MostPerRound => Math.Max(64, 50_000 / (4 + Model.TallyCount + 8 * Model.HistogramCount));

    public Quota QuotaOf(long index) => cutting.QuotaOf(index);

    /// <param name="goOn">Called often. False gives up the segment.</param>
    public virtual ISegmentRunner CreateRunner(Func<bool> goOn) => new SegmentRunner(Model, Matching, goOn);

    public override IEngine CreateEngine(Func<bool> wantsStop) => new SegmentEngine(this, wantsStop);

    public override Report ReportOn(Ledger ledger, long position)
    {
        var report = Report.Bare(Model, ledger, ledger.SegmentTicks);
        report.Revise(EstimatesAllowingForBias(report));
        report.AddDoubts();
        return report;
    }

    public override long? RepeatsAt(long position) => Repeats * position / Extent;

    protected static Estimate[] EstimatesAllowingForBias(Report report) => report.Ledger.Heads.Length > 0
        ? SegmentBias.Apply(report, report.Ledger.Heads)
        : [.. report.Measures.Select(metric => metric.Estimate)];
}
