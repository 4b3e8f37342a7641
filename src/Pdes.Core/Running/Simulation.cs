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
        bool warmupSettled = true;
        if (model.Settings.ChoosesWarmup && options.Protocol != Protocol.RecurrentState)
        {
            (long warmup, warmupSettled, bool wasStopped) = WarmupChoice.Make(model, world, observer);

            // A run that went on from half a choice would not equal an unbroken one.
            if (wasStopped) checkpoints = null;
            model.Settings = model.Settings with { Warmup = warmup, ChoosesWarmup = false };
        }

        var plan = new RunPlan(model, options, world, resumption?.Mark.Kind);
        var stop = new StopRelay(world, observer);
        var driver = new Driver(model, options, plan, stop, observer);
        observer?.Planned(plan);
        (RankReport Report, Ledger Ledger)? part = plan.TakesPart ? driver.Run(checkpoints, resumption) : null;
        stop.WaitForAll();
        (RankReport own, Ledger ledger) = part ?? (RankReport.Idle(), model.NewLedger());

        // Rank 0 adds the others' tallies to its own.
        RankReport[] ranks = Array.ConvertAll(world.Gather(own.Pack(world.Rank == 0 ? model.NewLedger() : ledger)), message => RankReport.Unpack(message, ledger));
        Notice? fault = Notices.InOrder(ranks.Select(rank => rank.Fault).OfType<Notice>()).FirstOrDefault();
        driver.Transcript.Release(fault?.At ?? new() { Time = TimeScale.Never });
        AgreedFailureException.ThrowIfRootFailed(world, fault?.Text, isBadInput: false);
        if (world.Rank > 0) return null;

        long reached = plan.Segments is null ? driver.Reached : ledger.SegmentTicks;
        Report report = Report.Of(model, ledger, reached);
        if (driver.Goal?.Shortfall(report) is { } shortfall) report.Note(shortfall);
        if (!warmupSettled) report.Note("The model had not settled in the pilot run, so no warm-up is long enough. It may be overloaded, or need a longer run.");
        if (driver.Goal is { } goal) report.Lead(goal.Metric);
        return RunResult.Of(report, plan.Protocol, ranks) with { Completed = driver.Completed, Partition = plan.Quality, Samples = driver.Samples, Findings = driver.Findings };
    }
}
