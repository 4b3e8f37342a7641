using Pdes.Contract;
using Pdes.Engines.Conservative;
using Pdes.Engines.TimeWarp;
using Pdes.Running;
using Pdes.Testing.Models;

namespace Pdes.Core.Tests;

/// <summary>Models on which a parallel protocol could hang, crawl or use up memory.</summary>
[NonParallelizable]
public sealed class ProgressTests
{
    [Test]
    public void Ranks_without_LPs_and_models_without_events_complete([Values(0, 2)] int count) =>
        Assert.That(Everywhere.Agree(() => new Scripted { Count = count }, end: 1e15).Completed);

    [Test]
    public void A_cycle_without_lookahead_is_kept_on_one_rank()
    {
        RunResult result = Everywhere.Agree(() => PingPong(lookahead: 0, (ref sim) => sim.Random.Next(2)), end: 200);
        Assert.That(result.Value("total"), Is.GreaterThan(200));
    }

    [Test]
    public void Idle_time_is_skipped_however_small_the_lookahead()
    {
        foreach (Protocol protocol in Runs.ParallelLpProtocols)
        {
            // Crossing this one lookahead at a time would take 1e12 rounds.
            RunResult result = Runs.Run(
                _ => PingPong(lookahead: 1, (ref sim) => 5_000_000_000), end: 1e3, new(protocol, 2), "tick = 1e-9");
            Assert.That(result.Value("total"), Is.EqualTo(200));
            var overhead = result.Figures[Figure.NullMessages]
                + result.Figures[WindowEngine.Windows]
                + result.Figures[TimeWarpCounts.GvtRoundsFigure];
            Assert.That(overhead, Is.LessThan(20_000), $"{protocol}");
        }
    }

    // Time Warp's buffers grow to its largest rollback, which scheduling decides: up to about 3 MB at any length.
    // The long PHOLD run has 24 million events, so that this cannot pass for allocation per event.
    [TestCase("phold-small", 30, 1500)]
    [TestCase("atm-8", 1e6, 5e6)]
    [Category("Slow")]
    public void A_warm_run_allocates_nothing_per_event(string example, double shortEnd, double longEnd)
    {
        foreach (Protocol protocol in new Applicability(Runs.Load(Repository.Example(example)).Model).ExactProtocols)
        {
            (long shortBytes, long shortEvents) = Allocated(shortEnd);
            (long longBytes, long longEvents) = Allocated(longEnd);
            Assert.That((double)(longBytes - shortBytes) / (longEvents - shortEvents), Is.LessThan(0.5), $"{protocol}");

            (long, long) Allocated(double length)
            {
                long before = GC.GetTotalAllocatedBytes(precise: true);
                int ranks = example == "atm-8" && protocol != Protocol.Relaxation ? 1 : 2;
                RunResult result = Runs.Run(Repository.Example(example), new(protocol, ranks), $"end={length}");
                return (GC.GetTotalAllocatedBytes(precise: true) - before, result.Figures[Figure.Events]);
            }
        }
    }

    [Test]
    public void A_stopped_run_equals_one_that_was_that_short(
        [Values("phold-small", "atm-mixed", "cqn")] string example, [Values(1, 3)] int ranks)
    {
        string scenario = Repository.Example(example);
        foreach (Protocol protocol in new Applicability(Runs.Load(scenario).Model).ExactProtocols)
        {
            // Only the last rank wants to stop, as when a signal reaches one process.
            string[] keys = example == "atm-mixed" ? ["end=1e11", "interval=3e4"] : ["end=1e9", "warmup=0.1"];
            long stopFrom = example == "atm-mixed" ? 100_000_000_000 : 2_000_000;
            var last = new Onlooker { StopsAt = stopFrom };
            RunResult stopped = Runs.Run(
                () => Runs.Load(scenario, null, keys).Model,
                new(protocol, ranks),
                rank => rank == ranks - 1 ? last : new() { StopsAt = stopFrom, Asker = last });
            double reached = Runs.Load(scenario).Model.Time.ToTime(stopped.Reached);
            Assert.That(stopped.Completed, Is.False);
            RunResult shorter = Runs.Run(scenario, new(), [.. keys, $"end={reached}"]);
            Assert.That(stopped.Answer(), Is.EqualTo(shorter.Answer()), $"{protocol}");
        }
    }

    delegate long DelayScript(ref Context<long> sim);

    static Scripted PingPong(long lookahead, DelayScript delay) => new()
    {
        Count = 2,
        Lookahead = lookahead,
        Start = (ref sim, _) =>
        {
            if (sim.Self == 0) sim.Send(1, 0, 0);
        },
        Handle = (_, ref _, ref sim, model) =>
        {
            sim.Add(model.Total, 1);
            sim.Send(1 - sim.Self, delay(ref sim), 0);
        },
    };
}
