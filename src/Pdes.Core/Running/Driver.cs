using System.Diagnostics;
using MessagePack;
using Pdes.Contract;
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

    /// <summary>What chose the warm-up, for the checkpoints.</summary>
    public PilotMark? Pilot { get; init; }

    public Findings Findings { get; private set; } = new();

    public long Reached { get; private set; }

    public bool Completed => Reached >= end;

    /// <summary>Collective over the ranks that take part.</summary>
    public (RankSummary, Ledger) Run(ICheckpointStore? checkpoints, Resumption? resumption)
    {
        using IEngine engine = plan.CreateEngine(() => stop.WantsStop);
        if (resumption is { Mark: var mark })
        {
            Checkpointing.Load(engine, resumption, transport);
            (Reached, end) = (mark.Time, Math.Min(end, mark.End));
            Goal?.Passes = mark.PrecisionPasses;
        }

        engine.Start(resumption?.Mark.Time);

        // The ranks start together, and with the code of a meeting loaded.
        observer?.Progressed(new(Reached, plan.Horizon, plan.Segments is not null, Width: null));
        Exchange(engine, time: -1, checkpointIsDue: false);

        long began = Stopwatch.GetTimestamp();
        double waitedBefore = Backoff.WaitedSeconds;
        for (Wishes wishes = default; !wishes.Stop && Reached < end;)
        {
            long nextSample = options.SampleEvery is { } every ? TimeScale.Add(Reached - Reached % every, every) : TimeScale.Never;
            long nextLook = Goal?.NextLook(Reached) ?? TimeScale.Never;
            wishes = AdvanceTo(engine, Math.Min(nextSample, nextLook), checkpoints);
            engine.Settle(Reached);
            if (Reached == nextSample || Reached == nextLook) Look(engine, Reached == nextSample, Reached == nextLook);

            // One at the end too, so that the run can be extended.
            if (checkpoints is not null && (wishes != default || Reached >= end)) Checkpoint(engine, checkpoints);
        }

        RankTotals outcome = engine.Finish(Reached);
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds, waited = Backoff.WaitedSeconds - waitedBefore;
        Exchange(engine, Reached + 1, checkpointIsDue: false);
        Findings = outcome.Findings;
        return (new(Environment.MachineName, seconds, waited, Footprint.PeakBytes, outcome.Figures, outcome.Fault), outcome.Ledger);
    }

    /// <summary>Runs until all ranks stand at one time: <paramref name="until"/>, the end, or sooner if one wishes to.</summary>
    Wishes AdvanceTo(IEngine engine, long until, ICheckpointStore? checkpoints)
    {
        Wishes wishes = default;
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
            Wishes more = Exchange(engine, floor, checkpoints?.IsDue == true);
            wishes = new(wishes.Stop || more.Stop, wishes.Checkpoint || more.Checkpoint);
            if (wishes != default) until = Math.Min(until, Math.Max(frontier.Floor, frontier.Reached));

            // The last tick before the floor waits, as a fault in it would silence what follows.
            Transcript.Release(new() { Time = floor - 1 });
        }
        while (frontier.Floor < until);
        Reached = until;
        return wishes;
    }

    void Checkpoint(IEngine engine, ICheckpointStore store)
    {
        // After a fault the last good checkpoint must stay. A stop request whose notice is still running must be kept.
        Span<long> least = [engine.Notices.EarliestFault is null ? 1 : 0, Math.Min(engine.Notices.EarliestEnd, end < plan.Horizon ? end : TimeScale.Never)];
        transport.Reduce(Reduction.Min, least);
        var mark = new RunMark(plan.StateKind, Reached, least[1], model.Warmup, Goal?.Passes ?? 0) { Pilot = Pilot };
        if (least[0] == 1) Checkpointing.Save(engine, mark, store, transport);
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
            if (samplesNow) observer?.Sampled(samples[^1]);
            if (decides) Goal!.Look(report);
        }

        if (!decides) return;
        Goal!.Passes = transport.FromRoot(Goal.Passes);
        if (Goal.IsMet) end = Reached;
    }

    /// <summary>Gathers the output of the events before <paramref name="time"/>, and returns what any rank wishes.</summary>
    Wishes Exchange(IEngine engine, long time, bool checkpointIsDue)
    {
        Notice[] lines = engine.Notices.TakeOutput(time);
        Span<long> sums = [lines.Length, stop.WantsStop ? 1 : 0, checkpointIsDue ? 1 : 0];
        transport.Reduce(Reduction.Sum, sums);
        if (sums[0] > 0) Transcript.Gather(lines);
        return new(sums[1] > 0, sums[2] > 0);
    }

    readonly record struct Wishes(bool Stop, bool Checkpoint);
}
