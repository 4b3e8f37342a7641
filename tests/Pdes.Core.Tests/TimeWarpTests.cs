using Pdes.Contract;
using Pdes.Engines.TimeWarp;
using Pdes.Running;
using Pdes.Testing.Models;

namespace Pdes.Core.Tests;

[NonParallelizable]
public sealed class TimeWarpTests
{
    const long Tick = 0, Late = 1, Report = 2;

    [Test]
    public void Rollbacks_cascade_and_the_answer_holds(
        [Values(2, 3, 9)] int ranks, [Values("phold", "random")] string model)
    {
        string scenario = model == "phold"
            ? Repository.Example("phold-zero")
            : "model = 'random'\nseed = 5\nend = 1000\ntick = 1\nzero_lookahead = true";
        string[] keys = model == "phold" ? ["end=60", "lps=64"] : [];
        RunResult reference = Runs.Run(scenario, new(), keys);
        RunResult result = Runs.Run(scenario, new(Protocol.TimeWarp, ranks, DelaySeed: ranks), keys);
        Assert.That(result.Answer(), Is.EqualTo(reference.Answer()));
        Assert.That(result.Figures[Figure.Events], Is.EqualTo(reference.Figures[Figure.Events]));
        var figures =
            new[] { Figure.Stragglers, TimeWarpCounts.CascadedRollbacksFigure, TimeWarpCounts.AntiMessagesFigure };
        Assert.That(figures.Select(figure => result.Figures[figure]), Is.All.Positive);
    }

    [Test]
    public void Either_kind_of_journal_gives_the_sequential_answer(
        [Values] bool reruns, [Values("random", "collections")] string model, [Range(1, 4)] int seed)
    {
        string scenario = $"model = '{model}'\nseed = {seed}\nend = 400\nwarmup = 20\ntick = 1";
        string[] keys = model == "random" ? ["zero_lookahead=true"] : [];
        var protocol = new TimeWarpProtocol { MostWasteToRerun = reruns ? double.MaxValue : -1 };
        RunResult result = Runs.Run(scenario, new(protocol, 2 + seed % 2, DelaySeed: seed), keys);
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(scenario, new(), keys).Answer()));
        Assert.That(result.Figures[Figure.RolledBackEvents], Is.Positive);
    }

    [Test]
    public void Events_within_the_lookahead_are_final_and_the_answer_holds(
        [Values(0.01, 0.3, 0.9)] double lookahead, [Values(2, 3)] int ranks)
    {
        string scenario = Repository.Example("phold-small");
        string[] keys = ["end=20", $"lookahead={lookahead}"];
        var options = new RunOptions { SampleEvery = Runs.Load(scenario, null, keys).Model.Time.ToTicks(3) };
        RunResult reference = Runs.Run(scenario, new() { More = options }, keys);
        RunResult result = Runs.Run(scenario, new(Protocol.TimeWarp, ranks, DelaySeed: ranks) { More = options }, keys);
        Assert.That(result.Answer(), Is.EqualTo(reference.Answer()));
        Assert.That(result.Samples.Select(MetricsOf), Is.Not.Empty.And.EqualTo(reference.Samples.Select(MetricsOf)));

        static string MetricsOf(Sample sample) => string.Join(' ', sample.Metrics);
    }

    [Test]
    public void Of_a_message_its_cancellation_and_its_second_sending_exactly_one_commits([Range(1, 5)] int seed)
    {
        // LP 1 tells LP 2 its state at time 900: first 0, and again, with the same time and sender, once the straggler
        // has set it.
        RunResult result = Straggling(seed, count: 3, (message, ref state, ref sim, model) =>
        {
            if (message == Late) state = 7;
            if (message == Tick && sim is { Self: 1, Now: 900 }) sim.Send(2, 1, Report + state);
            if (message >= Report) sim.Add(model.Total, 100 + message - Report);
        });
        Assert.That(result.Value("total"), Is.EqualTo(107));
        Assert.That(result.Figures[TimeWarpCounts.AntiMessagesFigure], Is.Positive);
    }

    [Test]
    public void A_rollback_leaves_the_other_LPs_of_its_rank_alone()
    {
        // LP 2 shares a rank with LP 3, which is the straggler's target. Each runs 99 events, of which 10 come after
        // it.
        RunResult result = Straggling(seed: 1, count: 4, (_, ref _, ref _, _) => { }, target: 3, ranks: 2);
        Assert.That(result.Figures[Figure.RolledBackEvents], Is.InRange(1, 10));
    }

    [Test]
    [Category("Wide")]
    public void An_error_stop_or_line_that_a_straggler_undoes_has_no_effect(
        [Values("throw", "stop", "print")] string deed)
    {
        var onlooker = new Onlooker();
        int attempts = 0;
        RunResult result = Straggling(seed: 1, count: 2, Script, onlooker: onlooker);
        Assert.That((result.Reached, onlooker.Lines.Count), Is.EqualTo((1000, 0)));
        Assert.That(attempts, Is.Positive, "The deed was never tried.");
        Assert.That(result.Figures[Figure.Events], Is.EqualTo(99 + 2));

        void Script(long message, ref long state, ref Context<long> sim, Scripted model)
        {
            if (message == Late) state = 1;
            if (sim is not { Self: 1, Now: 900 } || state == 1) return;
            attempts++;
            if (deed == "stop") sim.Stop();
            if (deed == "print") sim.Print("too early");
            if (deed == "throw") throw new InvalidOperationException();
        }
    }

    [Test]
    public void A_fault_that_is_final_at_once_ends_all_ranks_however_late_in_a_step_it_comes(
        [Values(1000, 3000, 5000, 7000)] long failAt)
    {
        // LP 0's pauses use up each step, and it runs on while the ranks reduce that step's last GVT.
        string failure = Everywhere.FailAlike(() => new Scripted
        {
            Count = 2,
            Lookahead = 100_000,
            Start = (ref sim, _) => sim.Send(sim.Self, sim.Self == 0 ? 1 : long.MaxValue, Tick),
            Handle = (_, ref _, ref sim, _) =>
            {
                if (sim.Now % 2000 == 1000) Thread.Sleep(110);
                if (sim.Now == failAt) throw new InvalidOperationException("broken");
                sim.Send(sim.Self, 1, Tick);
            },
        }, end: 1e6, [new(Protocol.TimeWarp, 2)]);
        Assert.That(failure, Is.EqualTo($"LP 0 at time {failAt}: InvalidOperationException: broken"));
    }

    [Test]
    public void An_anti_message_catches_a_message_that_goes_round_at_one_instant([Values(2, 3)] int ranks)
    {
        // A rollback restores the LP's stream, so it draws again that it passes the wrong message on.
        static Scripted Echoing() => new()
        {
            Count = 4,
            Lookahead = 0,
            Start = (ref sim, _) => sim.Send(sim.Self, 1 + sim.Random.Next(100), Tick),
            Handle = (message, ref _, ref sim, model) =>
            {
                sim.Add(model.Total, 1);
                if (sim.Random.Next(2) == 0) sim.Send(sim.Random.Next(4), 0, Late);
                if (message == Tick) sim.Send(sim.Self, 1 + sim.Random.Next(100), Tick);
            },
        };

        RunResult result = Runs.Run(_ => Echoing(), end: 1e5, new(Protocol.TimeWarp, ranks));
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(_ => Echoing(), end: 1e5, new()).Answer()));
        Assert.That(result.Figures[Figure.RolledBackEvents], Is.LessThan(20 * result.Figures[Figure.Events]));
    }

    [Test]
    public void Timers_that_final_events_cancel_leave_nothing_behind()
    {
        // One rank undoes nothing, so the timer may lie outside the LP.
        Timer<long> timeout = default;
        long warm = 0, allocated = 0;
        Runs.Run(_ => new Scripted
        {
            Count = 1,
            Start = (ref sim, _) => sim.Send(sim.Self, 1, Tick),
            Handle = (_, ref _, ref sim, _) =>
            {
                timeout.Set(5, Late, ref sim);
                sim.Send(sim.Self, 1, Tick);
                if (sim.Now == 100_000) warm = GC.GetAllocatedBytesForCurrentThread();
                if (sim.Now == 500_000) allocated = GC.GetAllocatedBytesForCurrentThread() - warm;
            },
        }, end: 500_001, new(Protocol.TimeWarp, 1));
        Assert.That(allocated, Is.LessThan(1 << 20));
    }

    [Test]
    public void A_fast_source_cannot_flood_a_slow_sink()
    {
        long sent = 0, received = 0, mostInFlight = 0;
        RunResult result = Runs.Run(_ => new Scripted
        {
            Count = 2,
            Links = layout => layout.Connect(0, 1, 0),
            Start = (ref sim, _) => sim.Send(sim.Self, sim.Self == 0 ? 1 : long.MaxValue, 0),
            Handle = (_, ref _, ref sim, model) =>
            {
                if (sim.Self == 1)
                {
                    Thread.SpinWait(12);
                    sim.Add(model.Total, 1);
                    mostInFlight = Math.Max(mostInFlight, Volatile.Read(ref sent) - ++received);
                    return;
                }

                sent++;
                sim.Send(1, 1, 0);
                sim.Send(0, 1, 0);
            },
        }, end: 2e6, new(Protocol.TimeWarp, 2));
        Assert.That(result.Value("total"), Is.EqualTo(2e6 - 2));
        Assert.That(mostInFlight, Is.LessThan(200_000));
    }

    /// <summary>
    /// Every LP but 0 ticks each 10 until 1000. LP 0 sends the target a message for time 895, but only once the target
    /// has passed 900, or has had a fair chance to: a handler may not do that, but here it forces the rollback.
    /// </summary>
    static RunResult Straggling(
        int seed, int count, HandleScript more, int target = 1, int? ranks = null, Onlooker? onlooker = null)
    {
        using var passed = new ManualResetEventSlim();
        return Runs.Run(() => Runs.Load(_ => new Scripted
        {
            Count = count,
            StopNotice = 0,
            Start = (ref sim, _) => sim.Send(sim.Self, sim.Self == 0 ? 894 : 10, Tick),
            Handle = (message, ref state, ref sim, model) =>
            {
                if (sim.Self == 0)
                {
                    passed.Wait(TimeSpan.FromSeconds(5));
                    sim.Send(target, 1, Late);
                    return;
                }

                if (message == Tick) sim.Send(sim.Self, 10, Tick);
                if (sim.Self == target && sim.Now > 900) passed.Set();
                more(message, ref state, ref sim, model);
            },
        }, end: 1000), new(Protocol.TimeWarp, ranks ?? count, DelaySeed: seed), ObserverOf);

        Onlooker ObserverOf(int rank) => rank == 0 && onlooker is not null ? onlooker : new Onlooker();
    }
}
