namespace Pdes.Routines.Tests;

public sealed class DeadlockTests
{
    [Test]
    public void Those_who_wait_for_each_other_are_named_with_what_they_hold_and_their_lines()
    {
        string failure =
            Assert.Catch(() => Runs.Run(_ => new Crossing(patience: double.PositiveInfinity), 100, new()))!.Message;
        Assert.That(failure, Does.Match(
            @"for ever\. Entity 2 holds 2 forks, and has waited for knives since 1, "
            + @"in Crossing\.Diner at \S+DeadlockTests\.cs:\d+\. "
            + @"Entity 3 holds knives, and has waited for forks since 1, in \S+ at \S+$"));
        int line = int.Parse(failure.TrimEnd('.').Split(':')[^1], provider: null);
        string source = Path.Combine(Repository.Root, "tests", "Pdes.Routines.Tests", "DeadlockTests.cs");
        Assert.That(File.ReadAllLines(source)[line - 1], Does.Contain("await Take(second)"));
    }

    [Test]
    public void A_long_run_ends_soon_after_its_deadlock() => Assert.That(
        Assert.Catch(() => Runs.Run(_ => new Crossing(patience: double.PositiveInfinity), 1e12, new()))!.Message,
        Does.Match(@"at time \d{3,4}: routines wait for each other"));

    [Test]
    public void One_who_will_give_up_is_no_deadlock() =>
        Assert.That(Runs.Run(_ => new Crossing(patience: 500), 100, new()).Notes, Has.None.Contains("each other"));

    [Test]
    public void A_model_that_might_break_it_gets_a_warning_and_marked_metrics()
    {
        var onlooker = new Onlooker();
        RunResult result = Runs.Run(() => Runs.Load(_ => new Breakable(), 1000), new(), _ => onlooker);
        Assert.That(onlooker.Lines, Has.One.Contains("Entity 2 holds 2 forks"));
        Assert.That(result.Notes, Has.One.Contains("waited for each other"));
        Assert.That(result["forks.mean_queue"].IsTrusted, Is.False);
    }

    [Test]
    public void A_standstill_at_stores_and_signals_is_told()
    {
        var onlooker = new Onlooker();
        RunResult result = Sketch.Run(onlooker: onlooker, keys: "", start: async model =>
        {
            RoutineModel.Launch(model.Tank.Get(5));
            await model.Shelf.Get();
        });
        Assert.That(
            onlooker.Lines,
            Has.One.Contains("to get from shelf").And.One.Contains("to get 5, while tank has 4"));
        Assert.That(result.Notes, Has.One.Contains("Nothing more could happen"));
    }

    [Test]
    public void So_is_one_of_all_sites_but_not_while_an_entity_is_on_its_way()
    {
        static async Routine Start(Sketch model)
        {
            model.Road.Send(1 - RoutineModel.Site, Sketch.Use("guest", model.Pens, 1));
            using Grant pen = await RoutineModel.Take(model.Pens);
            await model.Shelf.Get();
        }

        Assert.That(
            Sketch.Run(Start, "sites = 2").Notes,
            Has.One.Match(@"Sketch\.Use \(2\).* for pens \(2\).* held pens"));
        Assert.That(Sketch.Run(Start, "sites = 2\nroad = 500").Notes, Has.None.Contains("Nothing more"));
    }

    class Crossing(double patience) : RoutineModel
    {
        protected Pool Forks { get; } = new("forks", 2);

        Pool Knives { get; } = new("knives", 1);

        Pool Chairs { get; } = new("chairs", 3);

        protected override async Routine Start()
        {
            Launch(Diner(Forks, 2, Knives));
            Launch(Diner(Knives, 1, Forks));
            while (true)
            {
                await Hold(1);
                Launch(Diner(Chairs, 1, Forks));
            }
        }

        async Routine Diner(Pool first, int count, Pool second)
        {
            using Grant one = await Take(first, count: count);
            await Hold(1);
            using Grant? other = await Take(second).Within(patience);
        }
    }

    sealed class Breakable() : Crossing(double.PositiveInfinity)
    {
        public void AddForks() => Forks.Resize(9);
    }
}
