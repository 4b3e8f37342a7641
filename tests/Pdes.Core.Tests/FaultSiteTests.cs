using System.Runtime.CompilerServices;
using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Core.Tests;

/// <summary>A mistake is named with its cause and its line, though the handler was inlined into the loop.</summary>
public sealed class FaultSiteTests
{
    public enum Mistake
    {
        Index,
        SecondTake,
        NoSuchLp,
        UnmadeTally,
        UnmadeSampleTally,
        UnmadeHistogram,
        NegativeCount,
        UnmadeDuration,
        NoChoice,
        UnmadeTable,
        InStart,
        InFinish,
        InLookahead,
        InBuild,
        Percentile,
        UnmadeInReport,
        UnknownLead,
        NoLps,
        NoMetrics,
    }

    [TestCase(Mistake.Index, "LP 3 at time 12: IndexOutOfRangeException")]
    [TestCase(Mistake.SecondTake, "LP 3 at time 12: it read from an empty line")]
    [TestCase(Mistake.NoSuchLp, "LP 3 at time 12: it sent a message to LP 99")]
    [TestCase(Mistake.UnmadeTally, "LP 3 at time 12: it used a tally that was never made")]
    [TestCase(Mistake.UnmadeSampleTally, "LP 3 at time 12: it used a tally that was never made")]
    [TestCase(Mistake.UnmadeHistogram, "LP 3 at time 12: it used a histogram that was never made")]
    [TestCase(Mistake.NegativeCount, "LP 3 at time 12: it counted the value -1 in a histogram")]
    [TestCase(Mistake.UnmadeDuration, "LP 3 at time 12: it drew from a Duration that was never made")]
    [TestCase(Mistake.NoChoice, "LP 3 at time 12: it drew from 0 choices")]
    [TestCase(Mistake.InStart, "LP 0 at time 0: IndexOutOfRangeException")]
    [TestCase(Mistake.InFinish, "LP 0 at time 50: IndexOutOfRangeException")]
    public void A_handlers_mistake_has_its_cause_type_and_line_under_every_protocol(Mistake mistake, string cause)
    {
        foreach (Setup setup in Runs.ParallelLpProtocols.Select(protocol => new Setup(protocol, 2)).Append(new()))
        {
            Exception failure = Failure(mistake, setup);
            Assert.That(failure.Message, Does.StartWith(cause), $"{setup}");
            Assert.That(SiteOf(failure), Does.StartWith("LP type Node, in Node.").And.EndWith(PlaceOf(mistake)));
        }
    }

    [Test]
    public void A_mistake_that_needs_records_has_its_line()
    {
        using var scratch = new Scratch();
        Exception failure = Assert.Catch(() => Runs.Record(() => Load(Mistake.UnmadeTable), new(), scratch.Folder))!;
        Assert.That(failure.Message, Does.Contain("never made with NewRecordTable"));
        Assert.That(SiteOf(failure), Does.EndWith(PlaceOf(Mistake.UnmadeTable)));
    }

    [Test]
    public void A_mistake_in_a_lookahead_has_its_line() => Assert.That(
        SiteOf(Failure(Mistake.InLookahead, new(Protocol.Window, 2))),
        Does.StartWith("LP type Node, in Node.EarliestOutput").And.EndWith(PlaceOf(Mistake.InLookahead)));

    [TestCase(Mistake.InBuild, "outside the bounds")]
    [TestCase(Mistake.Percentile, "must be from 0 to 1, but is 99. For percentile 99, write 0.99")]
    [TestCase(Mistake.UnmadeInReport, "a tally that was never made")]
    public void A_mistake_outside_the_handlers_is_found_before_the_run(Mistake mistake, string cause)
    {
        var onlooker = new Onlooker();
        Exception failure = Assert.Catch(() => Runs.Run(() => Load(mistake), new(), _ => onlooker))!;
        Assert.That(failure.Message, Does.Contain(cause));
        Assert.That(SiteOf(failure), Does.StartWith("in Careless.").And.EndWith(PlaceOf(mistake)));
        Assert.That(onlooker.Plan, Is.Null);
    }

    [TestCase(Mistake.UnknownLead, "leads with 'totl', but reports no such metric. Did you mean 'total'?")]
    [TestCase(Mistake.NoLps, "has no LPs")]
    [TestCase(Mistake.NoMetrics, "reports no metrics")]
    public void A_mistake_that_spoils_no_figure_gets_a_note(Mistake mistake, string note) =>
        Assert.That(Runs.Run(() => Load(mistake), new()).Notes, Has.One.Contains(note));

    [Test]
    public void A_failure_that_does_not_come_again_gets_no_line()
    {
        Exception failure = Failure(Mistake.Index, new(), model => model.Numbers[0] = 0);
        Assert.That(SiteOf(failure), Does.StartWith("LP type Node").And.Not.Contain(".cs:"));
    }

    static Model Load(Mistake mistake) => Runs.Load(_ => new Careless(mistake), end: 50);

    static Exception Failure(Mistake mistake, Setup setup, Action<Careless>? afterwards = null)
    {
        Model? loaded = null;
        Exception failure = Assert.Catch(() => Runs.Run(() => loaded = Load(mistake), setup))!;
        afterwards?.Invoke((Careless)loaded!);
        return failure;
    }

    static string SiteOf(Exception failure) => $"{FaultSite.Of(failure, TimeSpan.FromMinutes(1), () => false)}";

    /// <summary>The line of this file that ends in the mistake's name.</summary>
    static string PlaceOf(Mistake mistake)
    {
        const string Name = "FaultSiteTests.cs";
        string[] lines = File.ReadAllLines(Path.Combine(Repository.Root, "tests", "Pdes.Core.Tests", Name));
        int index = Array.FindIndex(lines, line => line.EndsWith($"// {mistake}", StringComparison.Ordinal));
        return $"{Name}:{index + 1}";
    }

    sealed class Careless : Model<int>
    {
        public Careless(Mistake mistake)
        {
            Mistake = mistake;
            Total = NewTally();
            Waits = NewHistogram();
            NewRecordTable<int>("unused");
        }

        public Mistake Mistake { get; }

        public Tally Total { get; }

        public Histogram Waits { get; }

        public int[] Numbers { get; } = [7, 0];

        // Objects of the model's own types must reach the replay too.
        public List<Stage> Stages { get; } = [new(12, time => time)];

        protected override void Build(Layout<int> layout)
        {
            if (Mistake == Mistake.InBuild) Numbers[2]++; // InBuild
            if (Mistake == Mistake.NoLps) return;
            ProcessRange all = layout.Add(4, index => new Node { Sum = Numbers[index % 2] });
            layout.Connect(all, all, 1);
        }

        protected internal override void Summarize(Report report)
        {
            if (Mistake != Mistake.NoMetrics) report.Count("total", Total);
            if (Mistake == Mistake.Percentile) report.Add("wait", report.Percentile(Waits, 99)); // Percentile
            if (Mistake == Mistake.UnmadeInReport) report.Count("other", default); // UnmadeInReport
            if (Mistake == Mistake.UnknownLead) report.Lead("totl");
        }
    }

    sealed record Stage(long Time, Func<long, long> Clock);

    struct Node : ILookaheadProcess<int>
    {
        public int Sum;
        Line<int> line;

        public void Start(ref Context<int> sim)
        {
            var model = sim.Model<Careless>();
            if (model.Mistake == Mistake.InStart) Sum += model.Numbers[2]; // InStart
            sim.Send(sim.Self, model.Numbers[1] + 1, 0);
        }

        public readonly long EarliestOutput(ref Context<int> sim)
        {
            var model = sim.Model<Careless>();
            if (model.Mistake == Mistake.InLookahead && sim.Now > 20) return model.Numbers[2]; // InLookahead
            return sim.Now;
        }

        public void Finish(ref Context<int> sim)
        {
            var model = sim.Model<Careless>();
            if (model.Mistake == Mistake.InFinish) Sum += model.Numbers[2]; // InFinish
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Handle(in int message, ref Context<int> sim)
        {
            var model = sim.Model<Careless>();
            Mistake mistake = model.Mistake;
            sim.Send(sim.Self, 1, 0);
            if (sim.Self != 3 || model.Stages[0].Clock(sim.Now) != model.Stages[0].Time) return;
            if (mistake == Mistake.Index) Sum += model.Numbers[model.Numbers[0]]; // Index
            line.Add(model.Numbers[1], ref sim);
            line.TakeFirst(ref sim);
            if (mistake == Mistake.SecondTake) line.TakeFirst(ref sim); // SecondTake
            if (mistake == Mistake.NoSuchLp) sim.Send(99, 1, 0); // NoSuchLp
            if (mistake == Mistake.UnmadeTally) sim.Add(default, 1); // UnmadeTally
            if (mistake == Mistake.UnmadeSampleTally) sim.Observe(default, 1); // UnmadeSampleTally
            if (mistake == Mistake.UnmadeHistogram) sim.Count(default, 1, sim.Now); // UnmadeHistogram
            if (mistake == Mistake.NegativeCount) sim.Count(model.Waits, -1, sim.Now); // NegativeCount
            if (mistake == Mistake.UnmadeDuration) sim.Random.Sample(null!); // UnmadeDuration
            if (mistake == Mistake.NoChoice) sim.Random.Next(0); // NoChoice
            if (mistake == Mistake.UnmadeTable) sim.Record(default(RecordTable<int>), 1); // UnmadeTable
        }
    }
}
