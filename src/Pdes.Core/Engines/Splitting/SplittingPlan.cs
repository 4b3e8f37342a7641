using Pdes.Engines.Segments;

namespace Pdes.Engines.Splitting;

/// <summary>The aims of a run with their levels, and how its time falls to main paths.</summary>
sealed class SplittingPlan : SegmentPlan
{
    const int MostAims = 8, FewestPaths = 64;

    // A pilot that has climbed so many levels without the event leaves plain paths no hope of it.
    const int LevelsOutOfReach = 40;

    // In the unit of SamplePath.Cost: the most for the pilots together, the least for each, and the least for a path.
    const long AllPilotsBudget = 3_000_000_000, LeastPilotBudget = 1_000_000_000, LeastPathCost = 1_000_000;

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
        foreach (Calibration pilot in pilots)
        {
            if (pilot.Verdict == Verdict.Split) Aims.Add(new(pilot, firstRow: RowCount + 1));
            RowCount += SplitAim.RowsFor(pilot.Aim);
        }
    }

    public List<SplitAim> Aims { get; } = [];

    /// <summary>The model's tallies, and then rows for each aim, whether it is split or not.</summary>
    public int RowCount { get; }

    /// <summary>The least that a path runs before it is measured, in a steady state.</summary>
    public long Warmup { get; private init; }

    /// <summary>The names of the aims that there was no room for.</summary>
    string[] Unsought { get; init; } = [];

    /// <summary>A path sees each event that is split about once, and none that is out of the pilot's reach.</summary>
    public override long LookInVain => Array.Exists(calibrations, IsOutOfReach) ? 4 * FewestPaths : base.LookInVain;

    /// <summary>A few paths may by chance all lack the large trees, and so seem precise.</summary>
    public override long FirstLook => FewestPaths;

    /// <summary>Whether the pilot was stopped, so that no path can run.</summary>
    public bool IsStopped => calibrations[0].Verdict == Verdict.Stopped;

    public override ulong? Fingerprint => Aims
        .SelectMany(aim => aim.StandIns.SelectMany(standIn => (long[])[standIn.For.Index, aim.Calibration.Levels.Top]))
        .Concat([Extent, Warmup])
        .Aggregate(0UL, (hash, part) => SplitMix.Combine(hash, (ulong)part));

    /// <summary>Collective.</summary>
    /// <param name="metric">The one that the user has named, if any.</param>
    public static SplittingPlan Make(SplittingProtocol protocol, RunSubject subject, string? metric, ITransport world)
    {
        Model model = subject.Model;
        Aim[] all = Aim.Of(model, metric);
        Aim[] sought = [.. all.Take(MostAims)];
        long budget = Math.Max(LeastPilotBudget, AllPilotsBudget / sought.Length);
        double runTicks = (double)model.Settings.End * (protocol.Repeat ?? 1);
        Calibration[] pilots = Calibrate(sought, subject, new(budget, runTicks), world);
        string[] unsought = [.. all.Skip(MostAims).Select(aim => aim.Name)];
        if (protocol.Repeat is { } repeat)
            return new(protocol, model, world, Cutting.Whole(model, repeat), pilots) { Unsought = unsought };

        double measured = model.Settings.End - model.Warmup;
        long inTransit = (model as IRareEventModel)?.LeastWarmup ?? 0;
        long warmup = Math.Max(model.Warmup, inTransit + pilots.Max(pilot => WarmupFor(pilot, measured)));
        long paths = (long)Math.Max(FewestPaths, measured / PathLength(pilots, warmup));
        return new(protocol, model, world, Cutting.Shared(model, paths), pilots)
        {
            Warmup = warmup,
            Unsought = unsought,
        };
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
        IReadOnlyList<Metric> plainMeasures = plain.Measures;
        report.Revise([.. report.Measures.Select(Judged)]);

        foreach (string note in SplittingNotes.Of(OutcomesIn(report), Unsought, cutPaths).Distinct()) report.Note(note);
        report.AddDoubts();
        return report;

        Estimate Judged(Metric metric, int index)
        {
            Metric? unsplit = plainMeasures.ElementAtOrDefault(index);
            if (unsplit?.Name == metric.Name && unsplit.Estimate == metric.Estimate) return checkedForBias[index];
            if (cutPaths > 0) return metric.Estimate.Distrusted();

            // Most paths give next to nothing and a few give it all, so few paths say little of their own spread.
            bool isRough = report.Elapsed.Count < FewestPaths || metric.Estimate.Low <= 0;
            return isRough ? metric.Estimate.With(Doubt.FewEpisodes) : metric.Estimate;
        }
    }

    public override Findings FindingsOn(Report report) =>
        new SplittingFindings(OutcomesIn(report), QuotaOf(0).Ticks, Repeats is null ? Warmup : Model.Warmup);

    AimOutcome[] OutcomesIn(Report report) => Array.ConvertAll(calibrations, pilot =>
        new AimOutcome(pilot, Aims.Find(aim => aim.Calibration == pilot)?.GainIn(report)));

    /// <summary>Every rank makes the same pilots, but may be stopped at its own moment.</summary>
    static Calibration[] Calibrate(Aim[] aims, RunSubject subject, PilotBudget budget, ITransport world)
    {
        Calibration[] pilots = [];
        string? failure = null;
        try
        {
            pilots = Array.ConvertAll(aims, aim =>
            {
                using var pilot = new Pilot(aim, subject.Model.Settings, budget, goOn: () => !subject.WantsStop());
                return pilot.Run();
            });
        }
        catch (PathFailedException error)
        {
            failure = $"In the pilot: {error.Message}";
        }

        bool isStopped = world.Sum(subject.WantsStop() ? 1L : 0) > 0;
        if (isStopped) return Array.ConvertAll(aims, aim => new Calibration(aim, Verdict.Stopped));
        return failure is null ? pilots : throw new AgreedFailureException(failure, isBadInput: false);
    }

    static bool IsOutOfReach(Calibration pilot) =>
        pilot is { Verdict: Verdict.NeverSeen, Levels.Top: >= LevelsOutOfReach };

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
