using Pdes.Kernel;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>The world outside a run. Nothing it does can change the answer up to the time reached.</summary>
interface IRunObserver
{
    /// <summary>If true on any rank, all stop at one model time.</summary>
    bool WantsStop { get; }

    void Planned(RunPlan plan);

    void Progressed(long time);

    /// <summary>On rank 0, a line that a handler printed.</summary>
    void Printed(string line);
}

/// <summary>One run from start to result. Every rank calls it with its own instance of the model.</summary>
static class Simulation
{
    /// <summary>Returns the result on rank 0, and null elsewhere.</summary>
    public static RunResult? Run(Model model, RunOptions options, ITransport world, IRunObserver? observer = null)
    {
        var plan = new RunPlan(model, options, world);
        observer?.Planned(plan);
        var stop = new StopRelay(world, observer);
        var driver = new Driver(model, plan, stop, observer);
        (RankReport own, Ledger ledger) = plan.TakesPart ? driver.Run() : (RankReport.Idle(), model.NewLedger());
        stop.WaitForAll();

        // Rank 0 adds the others' tallies to its own.
        RankReport[] ranks = Array.ConvertAll(world.Gather(own.Pack(world.Rank == 0 ? model.NewLedger() : ledger)), message => RankReport.Unpack(message, ledger));
        Notice? fault = Notices.InOrder(ranks.Select(rank => rank.Fault).OfType<Notice>()).FirstOrDefault();
        driver.Transcript.Release(fault?.At ?? new() { Time = TimeScale.Never });
        AgreedFailureException.ThrowIfRootFailed(world, fault?.Text, isBadInput: false);
        if (world.Rank > 0) return null;

        var report = new Report(ledger, driver.Reached);
        model.Summarize(report);
        return new(driver.Completed, driver.Reached, ledger.Digest(), report.Metrics, report.Notes, plan.Protocol, plan.Quality, ranks);
    }
}
