using Pdes.Contract;
using Pdes.Engines.Segments;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Engines.Splitting;

/// <summary>The aims of a run with their levels, and how its time falls to main paths.</summary>
sealed class SplittingPlan : SegmentPlan
{
    const int MostAims = 8, FewestPaths = 64;

    // In the unit of SamplePath.Cost: the most for the pilots together, the least for each, and the least for a path.
    const long PilotBudget = 3_000_000_000, LeastPilotBudget = 1_000_000_000, LeastPathCost = 1_000_000;

    // A path's warm-up may add this much to its cost.
    const double WarmupShare = 0.1;

    readonly Calibration[] calibrations;

    SplittingPlan(
        SplittingProtocol protocol, Model model, ITransport world, Cutting cutting, Calibration[] pilots)
        : base(protocol, model, world, cutting)
    {
        calibrations = pilots;
        Repeats = protocol.Repeat;
        MayBeBiased = protocol.Repeat is null;
        RowCount = model.TallyCount;
        foreach (Calibration pilot in pilots.Where(pilot => pilot.Verdict == Verdict.Split))
        {
            Aims.Add(new(pilot, firstRow: RowCount + 1));
            RowCount += Aims[^1].RowCount;
        }
    }

    public List<SplitAim> Aims { get; } = [];

    /// <summary>The model's tallies, and then the aims' rows.</summary>
    public int RowCount { get; }

    /// <summary>The least that a path runs before it is measured, in a steady state.</summary>
    public long Warmup { get; private init; }

    /// <summary>The names of the aims that there was no room for.</summary>
    string[] Unsought { get; init; } = [];

    /// <summary>A few paths may by chance all lack the large trees, and so seem precise.</summary>
    public override long FirstLook => FewestPaths;

    /// <param name="metric">The one that the user has named, if any.</param>
    public static SplittingPlan Make(SplittingProtocol protocol, Model model, string? metric, ITransport world)
    {
        Aim[] all = Aim.Of(model, metric);
        Aim[] sought = [.. all.Take(MostAims)];
        long budget = Math.Max(LeastPilotBudget, PilotBudget / sought.Length);
        Calibration[] pilots = Array.ConvertAll(sought, aim => Calibrate(aim, model.Settings, budget));
        string[] unsought = [.. all.Skip(MostAims).Select(aim => aim.Name)];
        if (protocol.Repeat is { } repeat)
            return new(protocol, model, world, Cutting.Whole(model, repeat), pilots) { Unsought = unsought };

        double measured = model.Settings.End - model.Warmup;
        long warmup = Math.Max(model.Warmup, pilots.Max(pilot => WarmupFor(pilot, measured)));
        long paths = (long)Math.Max(FewestPaths, measured / PathLength(pilots, warmup));
        return new(protocol, model, world, Cutting.Shared(model, paths), pilots) { Warmup = warmup, Unsought = unsought };
    }

    public override Ledger NewLedger()
    {
        Ledger ledger = base.NewLedger();
        ledger.Widen(RowCount);
        return ledger;
    }

    public override ISegmentRunner CreateRunner(Func<bool> goOn) => new SplittingRunner(this, goOn);

    /// <summary>A metric that rests on a split tally comes from the trees; all others from the plain paths.</summary>
    public override Report ReportOn(Ledger ledger, long position)
    {
        var plain = Report.Bare(Model, ledger, ledger.SegmentTicks);
        Estimate[] checkedForBias = EstimatesAllowingForBias(plain);
        var report = Report.Bare(Model, ledger, ledger.SegmentTicks, [.. Aims.SelectMany(aim => aim.StandIns)]);
        long cutPaths = Aims.Sum(aim => (long)ledger.Total(aim.CutRow));
        report.Revise([.. report.Metrics.Select(Judged)]);

        foreach (string note in SplittingNotes.Of(calibrations, Aims, Unsought, cutPaths, report)) report.Note(note);
        report.AddDoubts();
        return report;

        Estimate Judged(Metric metric, int index)
        {
            Metric? unsplit = plain.Metrics.ElementAtOrDefault(index);
            if (unsplit?.Name == metric.Name && unsplit.Estimate == metric.Estimate) return checkedForBias[index];
            return cutPaths > 0 ? metric.Estimate.Distrusted() : metric.Estimate;
        }
    }

    public override Findings FindingsOn(Report report)
    {
        AimOutcome[] outcomes = Array.ConvertAll(calibrations, pilot =>
            new AimOutcome(pilot, Aims.Find(aim => aim.Calibration == pilot)?.GainIn(report)));
        return new SplittingFindings(outcomes, QuotaOf(0).Ticks, Repeats is null ? Warmup : Model.Warmup);
    }

    static Calibration Calibrate(Aim aim, RunSettings settings, long budget)
    {
        try
        {
            using var pilot = new Pilot(aim, settings, budget);
            return pilot.Run();
        }
        catch (PathFailedException error)
        {
            throw new AgreedFailureException($"In the pilot: {error.Message}", isBadInput: false);
        }
    }

    /// <summary>No warm-up is long enough for a model that does not settle, so it must not outgrow the run.</summary>
    static long WarmupFor(Calibration pilot, double measured) =>
        pilot.Verdict == Verdict.Unsettled ? (long)Math.Min(pilot.Warmup, measured / FewestPaths) : pilot.Warmup;

    /// <summary>Long enough to see each rare event about once, and for its warm-up and set-up to cost little.</summary>
    static double PathLength(Calibration[] pilots, long warmup)
    {
        Calibration[] split = Array.FindAll(pilots, pilot => pilot.Verdict == Verdict.Split);
        double plainCost = pilots.Max(pilot => pilot.PlainCostPerTick);
        double cost = plainCost + split.Sum(pilot => pilot.CostPerTick);
        double overhead = Math.Max(LeastPathCost, warmup * plainCost * (1 + split.Length) / WarmupShare);
        return split.Select(pilot => pilot.TicksPerSighting).Append(overhead / cost).Max();
    }
}
