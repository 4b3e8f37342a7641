using static Pdes.Routines.RoutineModel;

namespace Pdes.Routines.Tests;

public sealed class HandTracedTests
{
    [Test]
    public void A_large_request_holds_up_those_behind_it_but_not_the_more_urgent() => Assert.That(
        Sketch.Lines(async model =>
        {
            Launch(Sketch.Use("a", model.Desks, 4));
            Launch(Sketch.Use("both", model.Desks, 3, count: 2));
            Launch(Sketch.Use("behind", model.Desks, 1));
            await Hold(1);
            Launch(Sketch.Use("urgent", model.Desks, 5, priority: -1));
        }),
        Is.EqualTo(new[] { "0: a", "1: urgent", "6: both", "9: behind" }));

    [Test]
    public void One_who_waits_for_another_pool_holds_up_no_one() => Assert.That(
        Sketch.Lines(async model =>
        {
            Launch(Sketch.Use("pen", model.Pens, 5));
            await Hold(1);
            Launch(Sketch.Use("desk", model.Desks, 1));
            using (await Take(model.Desks, model.Pens)) Print($"together, with {model.Desks.Free} free");
        }),
        Is.EqualTo(new[] { "0: pen", "1: desk", "5: together, with 1 free" }));

    [Test]
    public void A_shift_that_ends_lets_its_work_be_finished()
    {
        static async Routine Start(Sketch model)
        {
            foreach (string who in (string[])["a", "b", "c"]) Launch(Sketch.Use(who, model.Desks, 30));
        }

        // Two are at work until 30, though none is on duty from 20 to 50, and the third from 50 to 80.
        const string Shifts = "desks = { counts = [2, 0], until = [20, 50] }";
        Assert.That(Sketch.Lines(Start, Shifts), Is.EqualTo(new[] { "0: a", "0: b", "50: c" }));
        Assert.That(
            Sketch.Run(Start, Shifts).Value("desks.utilization"),
            Is.EqualTo((60.0 + 30) / (60 + 40 + 10)).Within(1e-12));
    }

    [Test]
    public void A_preempted_routine_gives_back_all_that_it_was_using() => Assert.That(
        Sketch.Lines(async model =>
        {
            Launch(Lift(model));
            await Hold(2);
            await Sketch.Use("urgent", model.Crane, 1, priority: -1);
            Print($"{model.Pens.Free} pen free");
        }),
        Is.EqualTo(new[] { "2: urgent", "2: lost crane", "3: 1 pen free" }));

    [Test]
    public void What_ends_at_the_deadline_is_in_time() => Assert.That(
        Sketch.Lines(async model =>
        {
            bool onTime = await Sketch.Use("a", model.Pens, 5).Within(5), late = await Hold(5).Within(4.99);
            Print($"{onTime} {late}");
        }),
        Is.EqualTo(new[] { "0: a", "9.99: True False" }));

    [Test]
    public void The_losers_of_a_race_take_nothing() => Assert.That(
        Sketch.Lines(async model =>
        {
            int first = await FirstOf(model.Tank.Get(7), Hold(2));
            await model.Tank.Put(5);
            (_, Grant? pen) = await FirstOf(Take(model.Crane, count: 2).Within(3), Take(model.Pens).Within(1));
            using (pen) Print($"{first} {model.Tank.Level} {pen?.Pool} {model.Crane.Waiting}");
        }),
        Is.EqualTo(new[] { "2: 1 9 pens 0" }));

    [Test]
    public void A_result_waits_to_be_collected_and_an_exception_reaches_the_caller() => Assert.That(
        Sketch.Lines(async _ =>
        {
            Entity<(int, double)> early = Launch(Halve(6));
            await Hold(5);
            (bool hasEnded, (int, double) result) = (early.Plain.HasEnded, await early.Wait());
            Print($"{hasEnded} {result}");
            try
            {
                await Halve(3);
            }
            catch (ArgumentException odd)
            {
                Print(odd.Message);
            }
        }),
        Is.EqualTo(new[] { "5: True (3, 1)", "6: odd" }));

    [Test]
    public void A_grant_can_be_handed_on() => Assert.That(
        Sketch.Lines(async model =>
        {
            Grant pen = await Take(model.Pens);
            pen.HandTo(Launch(Keep(pen)));
            Launch(Sketch.Use("next", model.Pens, 1));
        }),
        Is.EqualTo(new[] { "4: next" }));

    [Test]
    public void A_signal_brings_its_value_and_Stop_ends_the_run()
    {
        var onlooker = new Onlooker();
        RunResult result = Sketch.Run(onlooker: onlooker, start: async model =>
        {
            Entity<double> listener = Launch(model.Bell.Wait());
            await Hold(7);
            (int, int, double) outcomes = (model.Bell.Fire(2.5), model.Bell.Fire(9), await listener.Wait());
            Print($"{outcomes}");
            Stop();
            await Hold(1);
            Print("too late");
        });
        Assert.That(onlooker.Lines, Is.EqualTo(new[] { "The model at time 7: (1, 0, 2.5)" }));
        Assert.That(result.Value("present"), Is.EqualTo(1));
    }

    [Test]
    public void Parts_report_what_was_worked_out_by_hand()
    {
        RunResult result = Sketch.Run(keys: "warmup = 10", start: async model =>
        {
            Launch(Sketch.Use("a", model.Pens, 30));
            Launch(Sketch.Use("b", model.Pens, 20));
            await Hold(20);
            await Take(model.Pens).Within(4);
            model.Present.Value += 2.5;
            await model.Tank.Put(6);
            await model.Shelf.Put(1);
            await Hold(19);
            await model.Shelf.Get();
            foreach (double size in (double[])[-1.25, 1e-9, 4]) model.Sizes.Observe(size);
        });
        (string Metric, double? Value)[] expected =
        [
            ("pens.utilization", 40 / 90.0), ("pens.mean_queue", 24 / 90.0), ("pens.mean_wait", 30), ("pens.served", 1),
            ("pens.wait_probability", 1), ("pens.give_up_probability", 0.5), ("present", (14 + 76 * 3.5) / 90),
            ("tank.mean_level", (14 * 4 + 76 * 10) / 90.0), ("shelf.mean_items", 19 / 90.0), ("shelf.mean_stay", 19),
            ("size", (2.75 + 1e-9) / 3), ("size.p50", null), ("size.count", 3),
        ];
        foreach ((string metric, double? value) in expected)
            Assert.That(result[metric].Value, Is.EqualTo(value).Within(1e-12), metric);
    }

    [Test]
    public void Named_sites_have_their_own_keys_and_metrics()
    {
        const string Sites = "desks = 4\nsite = [{ name = 'north', desks = 1 }, { name = 'south' }]";
        RunResult result = Sketch.Run(keys: Sites, start: async model =>
        {
            await model.Road.To(SiteNamed("north"), plus: 2);
            await Sketch.Use("a", model.Desks, 10);
        });
        string[] metrics =
            ["north.desks.utilization", "south.desks.utilization", "desks.utilization", "north.desks.mean_wait"];
        Assert.That(metrics.Select(result.Value), Is.EqualTo(new[] { 0.2, 0, 0.04, 5 }).Within(1e-12));
    }

    [Test]
    public void Those_left_waiting_mark_the_waits()
    {
        RunResult result = Examples.Run("mm2", "desks=1", "end=2e4");
        Assert.That(result["desks.mean_wait"].IsTrusted, Is.False);
        Assert.That(result.Notes, Has.One.Contains("of those who asked for desks were still waiting"));
    }

    static async Routine Lift(Sketch model)
    {
        try
        {
            using Grant pen = await Take(model.Pens), crane = await Take(model.Crane);
            await Hold(10);
        }
        catch (InterruptException interrupt)
        {
            Print($"lost {interrupt.PreemptedFrom}");
        }
    }

    static async Routine<(int, double)> Halve(int number)
    {
        await Hold(1);
        return number % 2 == 0 ? (number / 2, Now) : throw new ArgumentException("odd");
    }

    static async Routine Keep(Grant grant)
    {
        using (grant) await Hold(4);
    }
}
