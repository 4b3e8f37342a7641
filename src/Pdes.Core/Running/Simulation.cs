using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>One run from start to result. Every rank calls it with its own instance of the model.</summary>
static class Simulation
{
    /// <summary>Returns the result on rank 0, and null elsewhere.</summary>
    public static RunResult? Run(Model model, RunOptions options, ITransport world, IRunObserver? observer = null, ICheckpointStore? checkpoints = null, Resumption? resumption = null)
    {
        model.Settings = model.Settings with { IsRepeated = options.Repeat is not null };
        PilotMark? pilot = resumption?.Mark.Pilot is { Levels: null } over ? over : null;
        if (model.Settings.ChoosesWarmup && options.Protocol != Protocol.RecurrentState)
        {
            var choice =
                new WarmupChoice(model, world, observer, checkpoints, options.Protocol == Protocol.Replications);
            (long warmup, pilot) = choice.Make(resumption);
            model.Settings = model.Settings with { Warmup = warmup, ChoosesWarmup = false };
            resumption = null;

            // The checkpoint of a pilot that was stopped must stay the newest.
            if (pilot.Levels is not null) checkpoints = null;
        }

        bool isReplicated = options is { Protocol: Protocol.Replications, Repeat: null };
        model.Settings = model.Settings with { IsUnsettled = isReplicated && pilot is { HasSettled: false } };
        var plan = new RunPlan(model, options, world, resumption?.Mark.Kind);
        var stop = new StopRelay(world, observer);
        var driver = new Driver(model, options, plan, stop, observer) { Pilot = pilot };
        observer?.Planned(plan);
        (RankSummary Report, Ledger Ledger)? part = plan.TakesPart ? driver.Run(checkpoints, resumption) : null;
        stop.WaitForAll();
        (RankSummary own, Ledger ledger) = part ?? (RankSummary.Idle(), model.NewLedger());

        // Rank 0 adds the others' tallies to its own.
        RankSummary[] ranks = Array.ConvertAll(world.Gather(own.Pack(world.Rank == 0 ? model.NewLedger() : ledger)), message => RankSummary.Unpack(message, ledger));
        Notice? fault = Notices.InOrder(ranks.Select(rank => rank.Fault).OfType<Notice>()).FirstOrDefault();
        driver.Transcript.Release(fault?.At ?? new() { Time = TimeScale.Never });
        AgreedFailureException.ThrowIfRootFailed(world, fault?.Text, isBadInput: false);
        if (world.Rank > 0) return null;

        long reached = plan.Segments is null ? driver.Reached : ledger.SegmentTicks;
        Report report = Report.Of(model, ledger, reached);
        if (driver.Goal?.Shortfall(report) is { } shortfall) report.Note(shortfall);
        foreach (string note in pilot?.Notes(model.Settings.End) ?? []) report.Note(note);
        long? repeats = options.Repeat * driver.Reached / plan.Horizon;
        if (repeats < 2)
            report.Note("An interval needs at least 2 whole runs. One that is stopped halfway does not count.");
        if (driver.Goal is { } goal) report.Lead(goal.Metric);
        return RunResult.Of(report, plan.Protocol, ranks) with
        {
            Completed = driver.Completed && pilot?.Levels is null,
            Partition = plan.Quality,
            Samples = driver.Samples,
            Findings = driver.Findings,
            Repeats = repeats,
        };
    }
}
