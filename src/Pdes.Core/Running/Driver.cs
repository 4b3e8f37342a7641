using System.Diagnostics;
using MessagePack;
using Pdes.Kernel;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>The metrics so far, at one of a run's sampling times.</summary>
/// <param name="Level">The integral that <see cref="Report.Level"/> names.</param>
sealed record Sample(long Time, IReadOnlyList<Metric> Metrics, double Level);

/// <summary>Steps an engine to the end of a run. Between steps the ranks pass on output, look at the metrics and agree on whether to stop.</summary>
sealed class Driver(Model model, RunOptions options, RunPlan plan, StopRelay stop, IRunObserver? observer)
{
    readonly ITransport transport = plan.Transport;
    readonly List<Sample> samples = [];
    long end = plan.Horizon;

    public Transcript Transcript { get; } = new(plan.Transport, observer);

    public PrecisionGoal? Goal { get; } = options.Precision is null ? null : new(model, options, plan.Segments is not null);

    /// <summary>On rank 0.</summary>
    public IReadOnlyList<Sample> Samples => samples;

    public Findings Findings { get; private set; } = new();

    public long Reached { get; private set; }

    public bool Completed => Reached >= end;

    /// <summary>Collective over the ranks that take part.</summary>
    public (RankReport, Ledger) Run()
    {
        using IEngine engine = plan.CreateEngine(() => stop.WantsStop);
        engine.Start();
        transport.Barrier();

        long began = Stopwatch.GetTimestamp();
        double waitedBefore = Backoff.WaitedSeconds;
        for (bool stops = false; !stops && Reached < end;)
        {
            long nextSample = options.SampleEvery is { } every ? TimeScale.Add(Reached - Reached % every, every) : TimeScale.Never;
            long nextLook = Goal?.NextLook(Reached) ?? TimeScale.Never;
            stops = AdvanceTo(engine, Math.Min(nextSample, nextLook));
            engine.Settle(Reached);
            if (Reached == nextSample || Reached == nextLook) Look(engine, Reached == nextSample, Reached == nextLook);
        }

        RankOutcome outcome = engine.Finish(Reached);
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds, waited = Backoff.WaitedSeconds - waitedBefore;
        Exchange(engine, Reached + 1);
        Findings = outcome.Findings;
        return (new(Environment.MachineName, seconds, waited, Footprint.PeakBytes, outcome.Figures, outcome.Fault), outcome.Ledger);
    }

    /// <summary>Runs until all ranks stand at one time: <paramref name="until"/>, the end, or sooner if one wants to stop. Returns whether one does.</summary>
    bool AdvanceTo(IEngine engine, long until)
    {
        bool stops = false;
        Frontier frontier;
        do
        {
            frontier = engine.Step(Math.Min(until, end));
            end = Math.Min(end, frontier.End);
            until = Math.Min(until, end);
            long floor = Math.Min(frontier.Floor, until);
            observer?.Progressed(new(floor, plan.Horizon, plan.Segments is not null, Goal?.Width));
            if (floor == end) break;

            // The ranks that are behind still have to catch up with the one that is furthest ahead.
            if (stops |= Exchange(engine, floor)) until = Math.Min(until, Math.Max(frontier.Floor, frontier.Reached));

            // The last tick before the floor waits, as a fault in it would silence what follows.
            Transcript.Release(new() { Time = floor - 1 });
        }
        while (frontier.Floor < until);
        Reached = until;
        return stops;
    }

    void Look(IEngine engine, bool samplesNow, bool decides)
    {
        Ledger ledger = engine.Peek(Reached);
        foreach (byte[] theirs in transport.Gather(transport.Rank == 0 ? [] : Packing.Pack(ledger.Write)).Skip(1))
        {
            var reader = new MessagePackReader(theirs);
            ledger.Absorb(ref reader);
        }

        if (transport.Rank == 0)
        {
            Report report = Report.Of(model, ledger, Reached);
            if (samplesNow) samples.Add(new(Reached, report.Metrics, report.LevelTotal));
            if (decides) Goal!.Look(report);
        }

        if (!decides) return;
        Span<long> passes = [Goal!.Passes];
        transport.Share(0, passes);
        Goal.Passes = passes[0];
        if (Goal.IsMet) end = Reached;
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
