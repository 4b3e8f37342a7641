using Pdes.Contract;
using Pdes.Testing.Models;

namespace Pdes.Core.Tests;

/// <summary>A model's mistake gives the same message, with the LP and the time, however it is run.</summary>
public sealed class ModelErrorTests
{
    [TestCase(-1, "negative delay -1")]
    [TestCase(2, "with delay 2, below the link's lookahead of 3")]
    [Category("Wide")]
    public void A_bad_delay_is_refused(long delay, string cause)
    {
        string failure = FailAt((ref sim, _) => sim.Send(3, delay, 0));
        Assert.That(failure, Does.StartWith("LP 2 at time 12: ").And.Contain(cause));
    }

    [Test]
    public void A_time_that_is_not_a_finite_positive_number_is_refused(
        [Values(double.NaN, double.PositiveInfinity, -0.5)] double delay)
    {
        string failure = FailAt((ref sim, model) => sim.Send(3, model.Time.ToTicks(delay), 0));
        Assert.That(failure, Does.StartWith("LP 2 at time 12: a time must be finite"));
    }

    [Test]
    public void A_message_to_no_LP_is_refused([Values(-1, 5)] int to) =>
        Assert.That(FailAt((ref sim, _) => sim.Send(to, 3, 0)), Does.EndWith($"LP {to}, but the model has LPs 0 to 4"));

    [Test]
    public void A_delay_past_any_horizon_is_never_delivered() => Assert.That(
        Everywhere.Agree(() => Ticking((ref sim, _) => sim.Send(0, long.MaxValue, 0)), end: 100).Figures[Figure.Events],
        Is.EqualTo(5 * 24));

    [Test]
    public void A_message_without_a_link_is_refused()
    {
        static Scripted Create() => new()
        {
            Count = 3,
            Links = layout => layout.Connect(0, 1, 1),
            Start = (ref sim, _) => sim.Send(1, 5, 0),
        };
        string failure = Everywhere.FailAlike(Create, end: 10);
        Assert.That(failure, Does.StartWith("LP 2 at time 0: it sent a message to LP 1, but has no link"));
    }

    [TestCase(1, "to stop 1 with delay 2, below")]
    [TestCase(2, "to stop 2, but has no link")]
    public void A_receiver_goes_by_its_name(int to, string cause)
    {
        Scripted Create() => new()
        {
            Count = 3,
            Links = layout =>
            {
                layout.Connect(0, 1, 5);
                layout.NameProcesses(id => $"stop {id}");
            },
            Start = (ref sim, _) => sim.Send(sim.Self, sim.Self == 0 ? 1 : 100, 0),
            Handle = (_, ref _, ref sim, _) => sim.Send(to, 2, 0),
        };
        Assert.That(Everywhere.FailAlike(Create, end: 10), Does.StartWith("stop 0 at time 1").And.Contain(cause));
    }

    // LP 257 takes the same slot among the links last used as LP 1 does.
    [TestCase(1, 4, "below the link's lookahead of 5")]
    [TestCase(257, 5, "has no link")]
    public void A_link_that_was_just_used_allows_no_more_than_before(int to, long delay, string cause) => Assert.That(
        Everywhere.FailAlike(() => new Scripted
        {
            Count = 258,
            Links = layout => layout.Connect(0, 1, 5),
            Start = (ref sim, _) => sim.Send(sim.Self, sim.Self == 0 ? 1 : 100, 0),
            Handle = (_, ref _, ref sim, _) =>
            {
                sim.Send(1, 5, 0);
                sim.Send(to, delay, 0);
            },
        }, end: 3),
        Does.Contain(cause));

    [Test]
    public void Of_errors_on_several_ranks_the_earliest_is_reported() => Assert.That(
        Everywhere.FailAlike(() => new Scripted
        {
            Count = 8,
            Lookahead = 1000,
            Start = (ref sim, _) => sim.Send(sim.Self, 100 - sim.Self / 2, 0),
            Handle = (_, ref _, ref _, _) => throw new InvalidOperationException("broken"),
        }, end: 500),
        Is.EqualTo("LP 6 at time 97: InvalidOperationException: broken"));

    [Test]
    public void After_an_error_no_rank_lets_its_LPs_finish()
    {
        int finished = 0;
        Everywhere.FailAlike(() => new Scripted
        {
            Count = 8,
            Start = (ref sim, _) => sim.Send(sim.Self, sim.Self == 0 ? 5 : 100, 0),
            Handle = (_, ref _, ref _, _) => throw new InvalidOperationException("broken"),
            Finish = (ref _, _) => Interlocked.Increment(ref finished),
        }, end: 10, Runs.ParallelLpProtocols.Select(protocol => new Setup(protocol, 2)));
        Assert.That(finished, Is.Zero);
    }

    [Test]
    [Category("Wide")]
    public void A_loop_in_which_no_time_passes_is_an_error([Values(1, 2)] int children) => Assert.That(
        Everywhere.FailAlike(() => new Scripted
        {
            Count = 2,
            Start = (ref sim, _) => sim.Send(sim.Self, 7 + sim.Self, 0),
            Handle = (_, ref _, ref sim, _) =>
            {
                for (int child = 0; child < children; child++) sim.Send(sim.Self, 0, 0);
            },
        }, end: 10, Runs.ParallelLpProtocols.Select(protocol => new Setup(protocol, 2))),
        Does.StartWith("LP 0 at time 7: time stands still"));

    static string FailAt(StartScript mistake) => Everywhere.FailAlike(() => Ticking(mistake), end: 100);

    /// <summary>Five LPs wake every 4 ticks, and LP 2 does something more at time 12.</summary>
    static Scripted Ticking(StartScript more) => new()
    {
        Count = 5,
        Lookahead = 3,
        Start = (ref sim, _) => sim.Send(sim.Self, 4, 0),
        Handle = (_, ref _, ref sim, model) =>
        {
            sim.Send(sim.Self, 4, 0);
            if (sim is { Self: 2, Now: 12 }) more(ref sim, model);
        },
    };
}
