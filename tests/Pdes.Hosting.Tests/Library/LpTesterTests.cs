namespace Pdes.Hosting.Tests.Library;

public sealed class LpTesterTests
{
    [Test]
    public void A_desk_follows_the_trace_made_by_hand()
    {
        using var desk = Desks.Simulator.Test<Desk, Call>(Desks.Scenario.With("talks", true));
        foreach (long time in (long[])[1, 2, 2]) desk.Deliver(time, Call.Arrives);
        Assert.That(desk.Id, Is.EqualTo(1));
        Assert.That(desk.Read((ref lp, ref sim) => lp.Waiting.At(1, ref sim)), Is.EqualTo(2));

        desk.AdvanceTo(11);
        SentMessage<Call>[] expected =
        [
            new(1, 6, Call.Served), new(1, 22, Call.Closes),
            new(2, 8, Call.Arrives), new(1, 11, Call.Served),
            new(2, 13, Call.Arrives), new(1, 16, Call.Served),
        ];
        Assert.That(desk.Sent, Is.EqualTo(expected));
        Assert.That(desk.Total(desk.Model<Desks>().Waits.Sum), Is.EqualTo(0 + 4 + 9));
        Assert.That(desk.Printed, Is.EqualTo(((int[])[1, 6, 11]).Select(time => $"LP 1 at time {time}: next")));

        desk.AdvanceTo(21);
        Assert.That(desk.Read((ref lp, ref sim) => lp.Closing.IsPending(ref sim)));
        Assert.That(desk.State.IsClosed, Is.False);
        desk.AdvanceTo(22);
        Assert.That(desk.State.IsClosed);
    }

    [TestCase(0, true)]
    [TestCase(-1, false)]
    public void Priority_decides_a_tie_with_a_timer(sbyte priority, bool closes)
    {
        using var desk = Desks.Simulator.Test<Desk, Call>(Desks.Scenario);
        desk.Deliver(Desks.Patience, Call.Arrives, priority);
        Assert.That(desk.State.IsClosed, Is.EqualTo(closes));
    }

    [TestCase(0, "Desk.Closing")]
    [TestCase(2, "Desk.Waiting")]
    public void A_state_with_another_LPs_timer_or_collection_is_refused(int calls, string field)
    {
        using var other = Desks.Simulator.Test<Desk, Call>(Desks.Scenario);
        for (int call = 0; call < calls; call++) other.Deliver(1, Call.Arrives);
        Assert.That(
            () => Desks.Simulator.Test<Desk, Call>(Desks.Scenario, state: other.State),
            Throws.TypeOf<SimulationInputException>().With.Message.Contains(field));
    }

    [Test]
    public void It_starts_from_a_given_state_and_reading_changes_nothing()
    {
        using var desk = Desks.Simulator.Test<Desk, Call>(Desks.Scenario, state: new() { IsBusy = true });
        desk.Deliver(3, Call.Arrives);
        desk.Read((ref lp, ref sim) =>
        {
            lp.Waiting.Set(0, 99, ref sim);
            return lp.Waiting.TakeFirst(ref sim);
        });
        long first = desk.Read((ref lp, ref sim) => lp.Waiting.At(0, ref sim));
        Assert.That(first, Is.EqualTo(3));
        desk.Finish();
        Assert.That(desk.Total(desk.Model<Desks>().Left), Is.EqualTo(1));
    }

    [Test]
    public void A_handlers_exception_comes_out_as_itself()
    {
        using var desk = Desks.Simulator.Test<Desk, Call>(Desks.Scenario);
        var thrown = Assert.Throws<FormatException>(() => desk.Deliver(1, Call.Breaks))!;
        Assert.That(thrown.StackTrace, Does.Contain("Desk.Handle"));
        Assert.Throws<InvalidOperationException>(() => desk.AdvanceTo(2));
    }

    [TestCase("Hurries", "lookahead")]
    [TestCase("Strays", "link")]
    public void The_rules_of_links_hold(string call, string cause)
    {
        using var desk = Desks.Simulator.Test<Desk, Call>(Desks.Scenario);
        var thrown = Assert.Throws<SimulationFailedException>(() => desk.Deliver(1, Enum.Parse<Call>(call)))!;
        Assert.That(thrown.Message, Does.Contain("at time 1").And.Contain(cause));
    }

    [Test]
    public void The_scenarios_own_tick_and_end_hold()
    {
        using var fine = Desks.Simulator.Test<Desk, Call>(Desks.Scenario.With("tick", 0.001));
        fine.Deliver(1_000_000_000_000, Call.Arrives);
        Assert.That(fine.Sent[^1].At, Is.EqualTo(1_000_000_005_000));

        using var brief = Desks.Simulator.Test<Desk, Call>(Desks.Scenario.With("tick", 1).With("end", 20));
        brief.AdvanceTo(long.MaxValue);
        Assert.That((brief.Now, brief.State.IsClosed), Is.EqualTo((20L, false)));
        Assert.Throws<ArgumentOutOfRangeException>(() => brief.Deliver(20, Call.Arrives));
    }

    [Test]
    public void Misuse_is_named()
    {
        Simulator simulator = Desks.Simulator;
        Assert.That(Refusal(() => simulator.Test<Desk, Call>(Desks.Scenario, id: 0)), Does.Contain("no LP 0 of type"));
        Assert.That(Refusal(() => simulator.Test<Desk, Call>(Desks.Scenario, id: 3)), Does.Contain("no LP 3"));
        Assert.That(Refusal(() => simulator.Test<Desk, Call>(CallScript.Ring)), Does.Contain("no messages of Call"));
        var bare = ScenarioSource.OfModel("desks");
        Assert.That(Refusal(() => simulator.Test<Desk, Call>(bare)), Does.Contain("service"));

        var desk = simulator.Test<Desk, Call>(Desks.Scenario);
        desk.AdvanceTo(5);
        Assert.Throws<ArgumentOutOfRangeException>(() => desk.Deliver(4, Call.Arrives));
        desk.Dispose();
        Assert.Throws<ObjectDisposedException>(() => _ = desk.State);

        static string Refusal(Action make) => Assert.Throws<SimulationInputException>(() => make())!.Message;
    }
}
