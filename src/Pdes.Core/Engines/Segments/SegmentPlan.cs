using Pdes.Contract;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Engines.Segments;

/// <summary>A run of segments. Its position counts them.</summary>
sealed class SegmentPlan(Protocol protocol, Model model, ITransport world, Cutting cutting)
    : RunPlan(protocol, model, world)
{
    public override long Extent => cutting.Count;

    /// <summary>How many whole runs the segments make; null if they share one.</summary>
    public int? Repeats { get; init; }

    /// <summary>Whether segments stand for a steady state, and may not begin in it.</summary>
    public bool MayBeBiased { get; init; }

    /// <summary>Null unless segments begin and end at recurrent states.</summary>
    public Matching? Matching { get; init; }

    /// <summary>Finished segments wait for the end of their round, so a round is kept to some 50 MB of them.</summary>
    public long MostPerRound => Math.Max(64, 50_000 / (4 + Model.TallyCount + 8 * Model.HistogramCount));

    public Quota QuotaOf(long index) => cutting.QuotaOf(index);

    public override IEngine CreateEngine(Func<bool> wantsStop) => new SegmentEngine(this, wantsStop);

    public override Report ReportOn(Ledger ledger, long position)
    {
        var report = Report.Bare(Model, ledger, ledger.SegmentTicks);
        if (ledger.Heads.Length > 0) report.Revise(SegmentBias.Apply(report, ledger.Heads));
        report.AddDoubts();
        return report;
    }

    public override long? RepeatsAt(long position) => Repeats * position / Extent;
}
