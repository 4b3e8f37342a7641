namespace Pdes.Running;

/// <summary>
/// Steps an engine to the end of a run. Between steps the ranks pass on output, look at the metrics and agree on
/// whether to stop.
/// </summary>
sealed class Driver(RunPlan plan, RunOptions options, StopRelay stop, IRunObserver? observer)
{
    readonly ITransport transport = plan.Transport;
    readonly List<Sample> samples = [];
    readonly Lazy<byte[]> shape = new(() => ModelShape.Of(plan.Model, (plan as LpPlan)?.Blueprint).Pack());
    long end = plan.Extent;
    TimeKeeper timeKeeper = null!;

    public Transcript Transcript { get; } = new(plan.Transport, observer);

    public PrecisionGoal? Goal { get; } = options is { Precision: null, Bound: null } ? null : new(plan, options);

    /// <summary>On rank 0.</summary>
    public IReadOnlyList<Sample> Samples => samples;

    /// <summary>What chose the warm-up, for the checkpoints.</summary>
    public PilotMark? Pilot { get; init; }

    /// <summary>Null unless records are kept.</summary>
    public IRecordKeeper? Records { get; init; }

    public Findings? Findings { get; private set; }

    /// <inheritdoc cref="RankTotals.Stints"/>
    public IReadOnlyList<Stint> Stints { get; private set; } = [];

    /// <inheritdoc cref="RankTotals.EachRun"/>
    public RepeatTable? EachRun { get; private set; }

    public long Reached { get; private set; }

    public bool Completed => Reached >= end;

    /// <summary>Collective over the ranks that take part.</summary>
    public (RankSummary, Ledger) Run(ICheckpointStore? checkpoints, Resumption? resumption)
    {
        using IEngine engine = plan.CreateEngine(() => stop.WantsStop);
        engine.Notices.Rows = Records?.Rows;
        if (resumption is not null) Resume(engine, resumption);
        engine.Start(resumption?.Mark.Time);

        // The ranks start together, and with the code of a meeting loaded.
        ShowProgress(Reached);
        Exchange(engine, time: -1, checkpointIsDue: false);

        timeKeeper = new(transport, comparesRanks: plan is LpPlan && transport.Size > 1);
        RunToEnd(engine, checkpoints);
        RankTotals totals = engine.Finish(Reached);
        Records?.End(Reached, transport);
        RankSummary summary = timeKeeper.Close(totals.Figures, engine.Notices.EarliestFault);

        Exchange(engine, Reached + 1, checkpointIsDue: false);
        Findings = totals.Findings;
        Stints = totals.Stints;
        EachRun = totals.EachRun;
        return (summary, totals.Ledger);
    }

    void Resume(IEngine engine, Resumption resumption)
    {
        StateExchange.Run(transport, engine.Partition, sink => resumption.ReadShare(transport, sink), engine.Load);
        Reached = resumption.Mark.Time;
        end = Math.Min(end, resumption.Mark.End);
        Goal?.Passes = resumption.Mark.PrecisionPasses;
    }

    void RunToEnd(IEngine engine, ICheckpointStore? checkpoints)
    {
        Wishes wishes = default;
        while (!wishes.Stop && !Completed)
        {
            long nextSample = NextSample();
            long nextLook = Goal?.NextLook(Reached) ?? TimeScale.Never;
            wishes = AdvanceTo(engine, Math.Min(nextSample, nextLook), checkpoints);
            engine.Settle(Reached);
            if (Reached == nextSample || Reached == nextLook)
                Look(engine, samplesNow: Reached == nextSample, decides: Reached == nextLook);

            // One at the end too, so that the run can be extended.
            if (checkpoints is not null && (wishes.Any || Completed)) Checkpoint(engine, checkpoints);
        }
    }

    long NextSample() =>
        options.SampleEvery is { } every ? TimeScale.Add(Reached - Reached % every, every) : TimeScale.Never;

    /// <summary>Runs until all ranks are at one time: <paramref name="until"/>, the end, or sooner on a wish.</summary>
    Wishes AdvanceTo(IEngine engine, long until, ICheckpointStore? checkpoints)
    {
        Wishes wishes = default;
        Frontier frontier;
        do
        {
            frontier = engine.Step(Math.Min(until, end));
            timeKeeper.EndStep();
            end = Math.Min(end, frontier.End);
            until = Math.Min(until, end);
            long doneBefore = Math.Min(frontier.DoneBefore, until);
            ShowProgress(doneBefore);
            Records?.Pass(doneBefore, transport);
            if (doneBefore == end) break;

            // The ranks that are behind still have to catch up with the one that is furthest ahead.
            wishes = wishes.Or(Exchange(engine, doneBefore, checkpoints?.IsDue == true));
            if (wishes.Any) until = Math.Min(until, Math.Max(frontier.DoneBefore, frontier.Reached));

            // The last tick that is done waits, as a fault in it would silence what follows.
            Transcript.Release(new() { Time = doneBefore - 1 });
        }
        while (frontier.DoneBefore < until);
        Reached = until;
        return wishes;
    }

    void ShowProgress(long position) =>
        observer?.Progressed(new(position, plan.Extent, CountsSegments: !plan.Protocol.IsExact, Goal?.Width));

    void Checkpoint(IEngine engine, ICheckpointStore store)
    {
        // After a fault the last good checkpoint must stay. A stop request whose notice is still running must be kept.
        long earlyEnd = Math.Min(engine.Notices.EarliestEnd, end < plan.Extent ? end : TimeScale.Never);
        Health all = transport.Least(new Health(IsSound: engine.Notices.EarliestFault is null, earlyEnd));
        if (!all.IsSound) return;
        var mark = new RunMark(plan.Protocol.State, Reached, all.EarlyEnd, plan.Model.Warmup, Goal?.Passes ?? 0);
        store.Save(mark with { Pilot = Pilot, Shape = shape }, engine.Save, transport);
    }

    void Look(IEngine engine, bool samplesNow, bool decides)
    {
        Report? report = ReportSoFar(engine);
        if (samplesNow && report is not null)
        {
            samples.Add(new(Reached, report.Metrics, report.LevelTotal));
            observer?.Sampled(samples[^1]);
        }

        if (!decides || Goal is null) return;
        if (report is not null)
        {
            Goal.Look(report);
            Goal.GiveUpIfInVain(report, Reached);
        }

        Goal.Passes = transport.FromRoot(Goal.Passes);
        if (Goal.IsMet) end = Reached;
    }

    /// <summary>Collective. Null but on rank 0.</summary>
    Report? ReportSoFar(IEngine engine)
    {
        Ledger ledger = engine.Peek(Reached);
        foreach (byte[] theirs in transport.Gather(transport.Rank == 0 ? [] : Packing.Pack(ledger.Write)).Skip(1))
        {
            var reader = new MessagePackReader(theirs);
            ledger.Absorb(ref reader);
        }

        return transport.Rank == 0 ? plan.ReportOn(ledger, Reached) : null;
    }

    /// <summary>Gathers the output of events before <paramref name="time"/>, and returns any rank's wishes.</summary>
    Wishes Exchange(IEngine engine, long time, bool checkpointIsDue)
    {
        Notice[] output = engine.Notices.TakeOutput(time);
        News all = transport.Sum(new News(output.Length, stop.WantsStop ? 1 : 0, checkpointIsDue ? 1 : 0));
        if (all.Output > 0) Transcript.Gather(output);
        return new(Stop: all.Stops > 0, Checkpoint: all.Checkpoints > 0);
    }

    readonly record struct Health(OnAllRanks IsSound, long EarlyEnd);

    readonly record struct News(long Output, long Stops, long Checkpoints);

    readonly record struct Wishes(bool Stop, bool Checkpoint)
    {
        public bool Any => Stop || Checkpoint;

        public Wishes Or(Wishes other) => new(Stop || other.Stop, Checkpoint || other.Checkpoint);
    }
}
