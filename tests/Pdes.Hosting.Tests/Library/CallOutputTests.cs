using Pdes.Hosting.Tests.Migrating;

namespace Pdes.Hosting.Tests.Library;

/// <summary>The records and failures of a call, and the sums that a tester reads.</summary>
[NonParallelizable]
public sealed class CallOutputTests
{
    static readonly Simulator Simulator = new Simulator().AddModel("m", _ => new Tank());
    static readonly ScenarioSource Scenario = ScenarioSource.OfModel("m").With("tick", 1).With("warmup", 2);

    [Test]
    public void Records_go_to_the_folder([Values(1, 2)] int threads)
    {
        using var scratch = new Scratch();
        Simulator.Simulate(Scenario.With("end", 3), new() { RecordsFolder = scratch["out"], Threads = threads });
        string rows = File.ReadAllText(scratch["out/records/drops.csv"]);
        Assert.That(rows, Is.EqualTo("tap,litres\n0,1\n1,1\n0,2\n1,2\n"));
    }

    [TestCase("file", null, "that is a file, not a folder")]
    [TestCase("out", 2, "RecordsFolder needs an exact protocol")]
    public void Records_that_cannot_be_kept_are_refused(string folder, int? repeat, string message)
    {
        using var scratch = new Scratch();
        scratch.Write("file", "");
        var options = new SimulationOptions { RecordsFolder = scratch[folder], Repeat = repeat };
        Assert.That(
            () => Simulator.Simulate(Scenario.With("end", 3), options),
            Throws.TypeOf<SimulationInputException>().With.Message.Contains(message));
    }

    [Test]
    public void A_failure_has_the_words_and_the_line_of_the_command([Values(1, 2)] int threads)
    {
        using var scratch = new Scratch();
        string file = Build.Scenario(scratch);
        var failure = Assert.Throws<SimulationFailedException>(
            () => Simulator.Simulate(file, new() { Threads = threads }));
        Assert.That(failure.Message, Does.Match(@"Tap.Handle at .*CallOutputTests.cs:\d+"));
        Assert.That(new Build(() => new Tank()).Run("run", file).Error, Does.Contain(failure.Message));
    }

    [Test]
    public void A_tester_reads_an_item_since_the_warm_up_and_a_level_since_the_start()
    {
        using var tap = Simulator.Test<Tap, byte>(Scenario, id: 1);
        var tank = tap.Model<Tank>();
        tap.AdvanceTo(4);
        Assert.That((tap.Total(tank.ByTap, 0), tap.Total(tank.ByTap, 1)), Is.EqualTo((0L, 2L + 3 + 4)));
        Assert.That(tap.ValueOf(tank.Water), Is.EqualTo(1 + 2 + 3 + 4));
        Assert.That(() => tap.Total(tank.ByTap, 2), Throws.TypeOf<ArgumentOutOfRangeException>());
    }

    readonly record struct Drop(int Tap, long Litres);

    sealed class Tank : Model<byte>
    {
        public readonly TallyArray ByTap;
        public readonly LevelTally Water;
        public readonly RecordTable<Drop> Drops;

        public Tank()
        {
            ByTap = NewTallyArray(2);
            Water = NewLevelTally();
            Drops = NewRecordTable<Drop>("drops");
        }

        protected override void Build(Layout<byte> layout) => layout.Add(2, _ => new Tap());

        protected internal override void Summarize(Report report) =>
            report.Add("water", report[Water].Per(report.Elapsed));
    }

    readonly struct Tap : IProcess<byte>
    {
        public void Start(ref Context<byte> sim) => sim.Send(sim.Self, 1, 0);

        public void Handle(in byte message, ref Context<byte> sim)
        {
            if (sim.Now == 9) throw new FormatException("the tap burst");
            var tank = sim.Model<Tank>();
            sim.Add(tank.ByTap, sim.Self, sim.Now);
            sim.Change(tank.Water, sim.Now);
            sim.Record(tank.Drops, new(sim.Self, sim.Now));
            sim.Send(sim.Self, 1, 0);
        }
    }
}
