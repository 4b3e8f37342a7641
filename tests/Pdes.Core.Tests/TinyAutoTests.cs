using Pdes.Contract;
using Pdes.Testing.Models;

namespace Pdes.Core.Tests;

/// <summary>The reasons of <c>auto</c> claim no more than a small or bursty model does.</summary>
[NonParallelizable]
public sealed class TinyAutoTests
{
    [TestCase(0, "the run is over after 0 events")]
    [TestCase(1, "the run is over after 8 events")]
    public void A_run_that_is_over_within_the_trial_is_sequential(int eventsEach, string reason)
    {
        RunPlan plan = PlanOf(() => Burst(eventsEach));
        Assert.That((plan.Protocol, plan.Reason), Is.EqualTo((Protocol.Sequential, reason)));
    }

    [Test]
    public void A_burst_is_not_taken_to_last_for_the_whole_lookahead() =>
        Assert.That(PlanOf(() => Burst(1000)).Reason, Does.Contain("about 4000 events within its lookahead"));

    [TestCase(100, true)]
    [TestCase(100_000, false)]
    public void Events_that_cross_between_ranks_count_towards_the_whole_run(int end, bool isShort)
    {
        static Scripted PingPong() => new()
        {
            Count = 2,
            Start = (ref sim, _) => sim.Send(1 - sim.Self, 1, 0),
            Handle = (_, ref _, ref sim, _) => sim.Send(1 - sim.Self, 1, 0),
        };
        string? reason = PlanOf(PingPong, end).Reason;
        Assert.That(reason, isShort ? Is.EqualTo("the run is over after 198 events") : Does.Not.Contain("is over"));
    }

    /// <summary>Eight LPs, all of whose events are at time 1.</summary>
    static Scripted Burst(int eventsEach) => new()
    {
        Count = 8,
        Lookahead = 1_000_000,
        Start = (ref sim, _) =>
        {
            for (int sent = 0; sent < eventsEach; sent++) sim.Send(sim.Self, 1, 0);
        },
    };

    static RunPlan PlanOf(Func<Scripted> create, int end = 100)
    {
        Assume.That(Environment.ProcessorCount, Is.AtLeast(2));
        var onlooker = new Onlooker();
        Runs.Run(() => Runs.Load(_ => create(), end), new(Protocol.Auto, 2), rank => rank == 0 ? onlooker : new());
        return onlooker.Plan!;
    }
}
