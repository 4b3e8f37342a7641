using static Pdes.Routines.RoutineModel;

namespace Pdes.Routines.Tests;

/// <summary>What the analyser shows is also caught by the run, and so is what it cannot see.</summary>
public sealed class MistakeTests
{
    static IEnumerable<TestCaseData> Mistakes =>
    [
        Of("keeps 'seen' while it waits", async _ =>
        {
            List<int> seen = [];
            await Hold(1);
            seen.Add(1);
        }),
        Of("a lambda that captures a variable", async model =>
        {
            int wanted = Pick(2);
            await model.Shelf.GetWhere(item => item == wanted);
        }),
        Of("awaited a Task", async _ => await Task.Yield()),
        Of("does not return a Routine", async model => _ = Foreign()),
        Of("did not start it", async model =>
        {
            _ = Hold(5);
            await Hold(1);
        }),
        Of("a second time", async _ =>
        {
            Routine pause = Hold(1);
            await pause;
            await pause;
        }),
        Of("is generic", async _ => await Echo(1)),
        Of("cannot be returned", async model => await Choose(model)),
        Of("ended while it held pens", async model => await Take(model.Pens)),
        Of("which another entity holds", async model =>
        {
            Launch(Drop(await Take(model.Pens)));
            await Hold(1);
        }),
        Of("set out for another site while it held pens", async model =>
        {
            using Grant pen = await Take(model.Pens);
            await model.Road.To(0);
        }),
        Of("cannot travel inside", async model => await model.Road.To(0).Within(9)),
        Of("there is no site 1", async model => await model.Road.To(1)),
        Of("preempted from crane, and did not expect it", async model =>
        {
            Launch(Sketch.Use("a", model.Crane, 5));
            await Hold(1);
            await Sketch.Use("b", model.Crane, 5, priority: -1);
        }),
        Of("went on after it had been cancelled", async _ => await Stubborn().Within(1)),
        Of("no longer kept", async _ =>
        {
            Entity<int> once = Launch(FirstOf(Hold(1)));
            await once.Wait();
            await once.Wait();
        }),
        Of("at least 0, but is -1", async _ => await Hold(-1)),
        Of("from 0 to its capacity of 10, but is 11", async model => await model.Tank.Put(11)),
        Of("but got NaN", async model => model.Sizes.Observe(double.NaN)),
        Of("'stray', that the model's fields did not lead to", async _ => new Counter("stray").Add()),
        Of("time stands still", async _ =>
        {
            while (true) await Hold(0);
        }),
    ];

    [TestCaseSource(nameof(Mistakes))]
    public void The_run_names_the_cause(string text, Delegate start) =>
        Assert.That(
            Sketch.FailureOf((Func<Sketch, Routine>)start),
            Does.Contain(text).IgnoreCase.And.Not.Contain("RoutineException"));

    [TestCase("desks = -1", "desks: must be a whole number")]
    [TestCase("desks = { counts = [1, 2], until = [5] }", "an end for each of the 2 steps")]
    [TestCase("sites = 2\nsite = [{ name = 'a' }]", "not both")]
    [TestCase("site = [{ name = 'a' }, { name = 'a' }]", "another site is named 'a'")]
    [TestCase("desks = 1\nsite = [{ name = 'a', deks = 2 }]", "Did you mean 'desks'")]
    [TestCase("traced = { site = 4 }", "traced.site")]
    public void A_wrong_scenario_is_refused(string keys, string text) =>
        Assert.That(Sketch.FailureOf(_ => Hold(1), keys), Does.Contain(text));

    [TestCase(0, "'lathes[1].Load'")]
    [TestCase(1, "'counts'")]
    [TestCase(2, "'seen'")]
    [TestCase(3, "'next().turn'")]
    public void A_change_to_the_model_ends_the_run(int way, string path) => Assert.That(
        Assert.Catch(() => Runs.Run(_ => new Changeling(way), 10, new()))!.Message,
        Does.Contain($"a routine has changed {path}"));

    [Test]
    public void A_cache_may_be_filled() => Assert.That(Runs.Run(_ => new Changeling(way: 4), 10, new()).Completed);

    static TestCaseData Of(string text, Func<Sketch, Routine> start) =>
        new TestCaseData(text, start).SetArgDisplayNames(text);

    static async Task Foreign() => await Hold(1);

    static async Routine<T> Echo<T>(T value) => value;

    static async Routine<Pool> Choose(Sketch model) => model.Pens;

    static async Routine Drop(Grant grant) => grant.Dispose();

    static async Routine Stubborn()
    {
        try
        {
            await Hold(5);
        }
        catch (Exception)
        {
            Print("ignored");
        }

        await Hold(1);
    }

    sealed class Changeling(int way) : RoutineModel
    {
        readonly Lathe[] lathes = [new(), new()];
        readonly int[] counts = new int[3];
        readonly List<double> seen = [];
        readonly Func<int> next = NewTurns();
        int[]? cache;

        protected override async Routine Start()
        {
            await Hold(1);
            if (way == 0) lathes[1].Load++;
            if (way == 1) counts[2]++;
            if (way == 2) seen.Add(Now);
            if (way == 3) next();
            await Hold((cache ??= [1])[0]);
        }

        static Func<int> NewTurns()
        {
            int turn = 0;
            return () => turn++;
        }

        sealed class Lathe
        {
            public int Load { get; set; }
        }
    }
}
