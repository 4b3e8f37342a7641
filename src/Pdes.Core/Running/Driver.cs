using System.Diagnostics;
using Pdes.Kernel;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>Steps an engine to the end of a run. Between steps the ranks pass on output and agree on whether to stop.</summary>
sealed class Driver(Model model, RunPlan plan, StopRelay stop, IRunObserver? observer)
{
    readonly ITransport transport = plan.Transport;

    public Transcript Transcript { get; } = new(plan.Transport, observer);

    public long Reached { get; private set; }

    public bool Completed { get; private set; }

    /// <summary>Collective over the ranks that take part.</summary>
    public (RankReport, Ledger) Run()
    {
        using IEngine engine = plan.CreateEngine();
        engine.Start();
        transport.Barrier();

        long began = Stopwatch.GetTimestamp();
        double waitedBefore = Backoff.WaitedSeconds;
        Advance(engine);
        engine.Settle(Reached);
        RankOutcome outcome = engine.Finish(Reached);
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds, waited = Backoff.WaitedSeconds - waitedBefore;
        Exchange(engine, Reached + 1);
        return (new(Environment.MachineName, seconds, waited, Footprint.PeakBytes, outcome.Figures, outcome.Fault), outcome.Ledger);
    }

    void Advance(IEngine engine)
    {
        long end = model.Settings.End, until = end;
        Frontier frontier;
        do
        {
            frontier = engine.Step(until);
            end = Math.Min(end, frontier.End);
            until = Math.Min(until, end);
            observer?.Progressed(Math.Min(frontier.Floor, until));
            if (frontier.Floor >= until) break;

            // The ranks that are behind still have to catch up with the one that is furthest ahead.
            if (Exchange(engine, frontier.Floor)) until = Math.Min(until, Math.Max(frontier.Floor, frontier.Reached));

            // The last tick before the floor waits, as a fault in it would silence what follows.
            Transcript.Release(new() { Time = frontier.Floor - 1 });
        }
        while (frontier.Floor < until);
        (Reached, Completed) = (until, until == end);
    }

    /// <summary>Gathers the output of the events before <paramref name="time"/>, and returns whether any rank wants to stop.</summary>
    bool Exchange(IEngine engine, long time)
    {
        Notice[] lines = engine.Notices.TakeOutput(time);
        Span<long> sums = [lines.Length, stop.WantsStop ? 1 : 0];
        transport.Reduce(Reduction.Sum, sums);
        if (sums[0] > 0) Transcript.Gather(lines);
        return sums[1] > 0;
    }
}
