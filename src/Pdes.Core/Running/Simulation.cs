namespace Pdes.Running;

/// <summary>One run: settle the warm-up, plan, drive the engine, and gather the result on rank 0.</summary>
static class Simulation
{
    /// <summary>Collective, each rank with its own instance of the model. Returns the result on rank 0 alone.</summary>
    public static RunResult? Run(
        Model model,
        RunOptions options,
        ITransport world,
        IRunObserver? observer = null,
        ICheckpointStore? checkpoints = null,
        Resumption? resumption = null,
        IRecordKeeper? records = null)
    {
        var rerun = new Rerun(model, options, world.Size) { KeepsRecords = records is not null };
        try
        {
            WarmupUse warmupUse = options.Protocol?.WarmupUse ?? WarmupUse.Once;
            bool isRepeated = options.Protocol?.RepeatsWholeRuns == true;
            model.Settings = model.Settings with
            {
                IsRepeated = isRepeated,
                KeepsBatches = options.KeepsBatches,
                KeepsEachRun = options.KeepsEachRun,
            };
            if (world.Rank == 0) Rehearsal.Hold(model);
            PilotMark? pilot = resumption?.Mark.Pilot is { IsOver: true } over ? over : null;
            if (model.Settings.ChoosesWarmup && warmupUse != WarmupUse.Never)
            {
                pilot = new WarmupChoice(model, world, observer, checkpoints, warmupUse).Apply(resumption);
                resumption = null;

                // The checkpoint of a pilot that was stopped must stay the newest.
                if (!pilot.IsOver) checkpoints = null;
            }

            bool isUnsettled = warmupUse == WarmupUse.Often && !isRepeated && pilot is { HasSettled: false };
            model.Settings = model.Settings with { IsUnsettled = isUnsettled };

            RunPlan plan = Planner.Plan(model, options, world, resumption?.Mark.State, observer);
            var stop = new StopRelay(world, observer);
            var driver = new Driver(plan, options, stop, observer) { Pilot = pilot, Records = records };
            observer?.Planned(plan);
            (RankSummary own, Ledger ledger) =
                plan.TakesPart ? driver.Run(checkpoints, resumption) : (RankSummary.Idle(), plan.NewLedger());
            stop.WaitForAll();

            RankSummary[] ranks = Gather(own, ledger, plan, world);
            ThrowIfAnyFailed(ranks, driver.Transcript, world);
            return world.Rank == 0 ? Conclude(plan, options, driver, ledger, ranks) : null;
        }
        catch (Exception failure)
        {
            rerun.AttachTo(failure);
            throw;
        }
    }

    /// <summary>Collective. Rank 0 adds the others' tallies to its own <paramref name="ledger"/>.</summary>
    static RankSummary[] Gather(RankSummary own, Ledger ledger, RunPlan plan, ITransport world)
    {
        byte[][] messages = world.Gather(own.Pack(world.Rank == 0 ? plan.NewLedger() : ledger));
        return Array.ConvertAll(messages, message => RankSummary.Unpack(message, ledger));
    }

    /// <summary>Collective. Prints what a sequential run would have printed before it failed, or ended.</summary>
    static void ThrowIfAnyFailed(RankSummary[] ranks, Transcript transcript, ITransport world)
    {
        Notice? fault = Notices.InOrder(ranks.Select(rank => rank.Fault).OfType<Notice>()).FirstOrDefault();
        transcript.Release(fault?.At ?? new() { Time = TimeScale.Never });
        AgreedFailureException.ThrowIfRootHasFault(world, fault?.Text, fault?.Origin);
    }

    static RunResult Conclude(RunPlan plan, RunOptions options, Driver driver, Ledger ledger, RankSummary[] ranks)
    {
        Report report = plan.ReportOn(ledger, driver.Reached).WithDoubtsOfInputs();
        if (driver.Goal?.Shortfall(report) is { } shortfall) report.Note(shortfall);
        foreach (string note in driver.Pilot?.Notes(plan.Model.Settings.End) ?? []) report.Note(note);
        long? repeats = plan.RepeatsAt(driver.Reached);
        if (repeats < 2)
            report.Note("An interval needs at least 2 whole runs. One that is stopped halfway does not count.");
        if (report.Metrics.Count == 0) report.Note("The model reports no metrics. Add them in Summarize.");
        if (plan is LpPlan && ranks.All(rank => rank.Figures[Figure.Lps] == 0))
            report.Note("The model has no LPs, so nothing happened. Add them in Build, with layout.Add.");
        if (driver.Goal is { } goal) report.PutFirst(goal.Metric);
        Arrangement? main = driver.Stints.MaxBy(stint => stint.Seconds)?.Arrangement;
        return new(report, main?.Protocol ?? plan.Protocol, ranks)
        {
            Completed = driver.Completed && driver.Pilot is not { IsOver: false },
            EndedEarly = driver.Goal is { IsMet: true },
            Partition = plan.QualityOf(main?.Partition),
            Stints = driver.Stints,
            Account = AccountOf(plan, options, driver.Stints, ranks),
            Samples = driver.Samples,
            Findings = driver.Findings ?? plan.FindingsOn(report),
            Repeats = repeats,
            EachRun = driver.EachRun,
        };
    }

    static TimeAccount? AccountOf(RunPlan plan, RunOptions options, IReadOnlyList<Stint> stints, RankSummary[] ranks)
    {
        if (TimeAccount.Of(ranks) is not { } account) return null;
        var figures = Figures.Combine(ranks.Select(rank => rank.Figures));
        var remedy = new Remedy(plan, options, figures, stints);
        return account with { Remedy = remedy.For(account, ranks[0].RunSeconds) };
    }
}
