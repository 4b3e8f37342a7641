using Pdes.Contract;
using Pdes.Running;
using Pdes.Testing.Models;

namespace Pdes.Core.Tests;

/// <summary>The order of events, and that it does not depend on where LPs are placed.</summary>
public sealed class OrderTests
{
    [Test]
    public void Simultaneous_events_go_by_depth_then_priority_then_sender_then_sending_order()
    {
        // LP 0 appends each message to its state as a digit, and reports the whole number at time 6.
        RunResult result = Everywhere.Agree(() => new Scripted
        {
            Count = 3,
            Start = (ref sim, _) =>
            {
                if (sim.Self == 0) sim.Send(0, 6, 0);
                if (sim.Self == 2) sim.Send(0, 5, 4);
                if (sim.Self == 2) sim.Send(0, 5, 1, priority: -1);
                if (sim.Self == 1) sim.Send(0, 5, 5, priority: 1);
                if (sim.Self == 1) sim.Send(0, 5, 2);
                if (sim.Self == 1) sim.Send(0, 5, 3);
            },
            Handle = (message, ref digits, ref sim, model) =>
            {
                if (message == 0) sim.Add(model.Total, digits);
                if (message == 1) sim.Send(0, 0, 6, priority: -100);
                digits = digits * 10 + message;
            },
        }, end: 10);
        Assert.That(result.Value("total"), Is.EqualTo(123456));
    }

    [Test]
    public void The_same_arrivals_survive_a_tie_for_the_last_place([Values] bool withZeroDelayHop)
    {
        const long Wake = -1, Hop = -2, Departure = -3;
        RunResult result = Everywhere.Agree(() => new Scripted
        {
            Count = 4,
            Start = (ref sim, _) =>
            {
                if (sim.Self > 0) sim.Send(sim.Self, 0, Wake);
            },
            Handle = (message, ref busy, ref sim, model) =>
            {
                if (message == Wake) sim.Send(sim.Self, 1, Wake);
                if (message == Wake && withZeroDelayHop) sim.Send(sim.Self, 0, Hop);
                else if (message is Wake or Hop) sim.Send(0, 1, sim.Self);
                else if (message == Departure) busy = 0;
                else if (busy == 0)
                {
                    busy = 1;
                    sim.Add(model.Total, message);
                    sim.Send(0, 2, Departure, priority: -1);
                }
            },
        }, end: 100);

        // The place is free at times 1, 3, ... 99, and the lowest sender takes it each time.
        Assert.That(result.Value("total"), Is.EqualTo(50));
    }

    [Test]
    public void Each_LP_exists_once_with_a_stream_of_its_own()
    {
        RunResult result = Everywhere.Agree(() => new Scripted
        {
            Count = 7,
            Start = (ref sim, model) =>
            {
                sim.Add(model.Total, 1L << (4 * sim.Self));
                long draw = sim.Random.Next(int.MaxValue);
                sim.Observe(model.Samples, draw);
                sim.Digest(draw);
            },
        }, end: 1);
        Assert.That(result.Value("total"), Is.EqualTo(0x1111111));
        Assert.That(result.Value("variance"), Is.Positive);
    }

    [Test]
    public void Events_run_before_the_end_and_count_from_the_warmup()
    {
        // Every event lies on a window's edge, as the delay equals the lookahead.
        RunResult result = Everywhere.Agree(() => new Scripted
        {
            Count = 2,
            Lookahead = 10,
            Start = (ref sim, _) => sim.Send(1 - sim.Self, 10, 0),
            Handle = (_, ref _, ref sim, model) =>
            {
                sim.Add(model.Total, sim.Now);
                sim.Send(1 - sim.Self, 10, 0);
            },
        }, end: 50, "tick = 1\nwarmup = 20");
        Assert.That(result.Value("total"), Is.EqualTo(2 * (20 + 30 + 40)));
    }

    [Test]
    public void Ten_thousand_simultaneous_arrivals_work()
    {
        RunResult result = Everywhere.Agree(() => new Scripted
        {
            Count = 10_001,
            Start = (ref sim, _) =>
            {
                if (sim.Self > 0) sim.Send(0, 3, sim.Self);
            },
            Handle = (sender, ref seen, ref sim, model) => sim.Add(model.Total, sender == ++seen ? 1 : 0),
        }, end: 10);
        Assert.That(result.Value("total"), Is.EqualTo(10_000));
    }

    [Test]
    [Category("Wide")]
    public void Random_models_give_the_sequential_answer_over_a_delaying_transport([Range(1, 40)] int seed)
    {
        string zeroLookahead = seed % 3 == 0 ? "true" : "false";
        string scenario = $"model = 'random'\nseed = {seed}\nend = 300\nwarmup = 20\ntick = 1\n"
            + $"zero_lookahead = {zeroLookahead}";
        RunResult reference = Runs.Run(scenario, new());
        Assert.That(reference.Value("handled"), Is.Positive);
        foreach (Setup setup in Runs.Matrix.Where((_, index) => (index + seed) % 3 == 0))
        {
            RunResult result = Runs.Run(scenario, setup with { DelaySeed = seed });
            Assert.That(result.Answer(), Is.EqualTo(reference.Answer()), $"{setup}");
        }
    }

    [Test]
    public void A_run_leaves_nothing_behind_for_the_next()
    {
        string first = Run(seed: 1), other = Run(seed: 2);
        Assert.That(Run(seed: 1), Is.EqualTo(first).And.Not.EqualTo(other));

        static string Run(int seed) =>
            Runs.Run(Repository.Example("phold-small"), new(Protocol.Window, 2), "end=5", $"seed={seed}").Answer();
    }
}
