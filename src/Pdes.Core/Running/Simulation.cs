using System.Diagnostics;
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
}

/// <summary>One run from start to result. Every rank calls it with its own instance of the model.</summary>
static class Simulation
{
    /// <summary>Returns the result on rank 0, and null elsewhere.</summary>
    public static RunResult? Run(Model model, RunOptions options, ITransport transport, IRunObserver? observer = null)
    {
        var plan = new RunPlan(model, options, transport);
        observer?.Planned(plan);
        using IEngine engine = plan.CreateEngine();
        engine.Start();
        transport.Barrier();

        long began = Stopwatch.GetTimestamp();
        double waitedBefore = Backoff.WaitedSeconds;
        (long reached, bool completed) = Advance(engine, model.Settings.End, transport, observer);
        RankOutcome outcome = engine.Finish(reached);
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds, waited = Backoff.WaitedSeconds - waitedBefore;

        var own = new RankReport(Environment.MachineName, seconds, waited, ProcessMemory.PeakBytes, outcome.Figures, outcome.Fault);
        var ledger = new Ledger(model.TallyCount, model.Warmup);
        RankReport[] ranks = Array.ConvertAll(transport.Gather(own.Pack(outcome.Ledger)), message => RankReport.Unpack(message, ledger));
        AgreedFailureException.ThrowIfRootFailed(transport, EarliestFault(ranks)?.Message, isBadInput: false);
        if (transport.Rank > 0) return null;

        var report = new Report(ledger, reached);
        model.Summarize(report);
        return new(completed, reached, ledger.Digest(), report.Metrics, report.Notes, plan.Protocol, ranks);
    }

    static (long Reached, bool Completed) Advance(IEngine engine, long end, ITransport transport, IRunObserver? observer)
    {
        long until = end;
        Span<long> stops = stackalloc long[1];
        while (true)
        {
            Frontier frontier = engine.Step(until);
            end = Math.Min(end, frontier.End);
            until = Math.Min(until, end);
            observer?.Progressed(Math.Min(frontier.Floor, until));
            if (frontier.Floor < until)
            {
                stops[0] = observer?.WantsStop == true ? 1 : 0;
                transport.Reduce(Reduction.Sum, stops);

                // The ranks that are behind still have to catch up with the one that is furthest ahead.
                if (stops[0] > 0) until = Math.Min(until, Math.Max(frontier.Floor, frontier.Reached));
            }

            if (frontier.Floor >= until) return (until, until == end);
        }
    }

    static Fault? EarliestFault(RankReport[] ranks)
    {
        Fault? earliest = null;
        foreach (RankReport rank in ranks)
            if (rank.Fault is { } fault && (earliest is null || fault.At.Precedes(earliest.At))) earliest = fault;
        return earliest;
    }
}
