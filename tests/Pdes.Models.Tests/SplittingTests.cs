using Pdes.Contract;
using Pdes.Engines.Splitting;
using Pdes.Running;
using Pdes.Testing.Coverage;
using Pdes.Transport;

namespace Pdes.Models.Tests;

/// <summary>Splitting against exact chances, and against plain runs where those can reach.</summary>
public sealed class SplittingTests
{
    const string Walk = "model = 'walk'\ntick = 1\ntop = 25\nup = 0.25\nend = 1e5";
    const string Exponential = "{ dist = 'exponential', mean = ";
    const string Poisson = $"arrivals = {Exponential}1 }}";

    static readonly Setup Split = new(new SplittingProtocol(), Ranks: 2);

    static IEnumerable<string> SubjectNames => RareSubjects.All.Select(subject => subject.Name);

    [Test]
    [Category("Slow")]
    public void A_rare_event_has_its_exact_chance([ValueSource(nameof(SubjectNames))] string name)
    {
        Subject subject = RareSubjects.All.Single(one => one.Name == name);
        RunResult result = Runs.Run(subject.Scenario, Split, [.. subject.Keys, $"end={subject.Pace}"]);
        Theory.Meets(result[subject.Metric], subject.Truth, 0.25);
        Assert.That(result[subject.Metric].IsTrusted);
        Assert.That(GainOf(result), Is.GreaterThan(subject.Truth < 1e-9 ? 1000 : 2));
    }

    [Test]
    public void Whole_runs_give_the_chance_within_a_span()
    {
        Subject subject = RareSubjects.EarlyWalk;
        var repeated = new Setup(new SplittingProtocol { Repeat = 20_000 }, Ranks: 2);
        Theory.Meets(Runs.Run(subject.Scenario, repeated, $"end={subject.Span}")[subject.Metric], subject.Truth, 0.2);
    }

    [Test]
    [Category("Slow")]
    public void A_few_main_paths_are_not_trusted()
    {
        RunResult result = Runs.Run(Walk, new(new SplittingProtocol { Repeat = 5 }));
        Estimate rare = result[RareSubjects.EarlyWalk.Metric];
        Assert.That(rare is { Value: > 0, IsTrusted: false }, $"{rare}");
    }

    [TestCase("buffer=120", "sources.gap=2")]
    [TestCase("buffer=130", "sources.on={dist='lognormal',mean=60,cv=1}")]
    [TestCase("buffer=100", "sources.on={dist='pareto',mean=60,shape=3}")]
    [TestCase("buffer=140", "sources.gap={dist='weibull',mean=2,shape=0.7}", "sources.off=140")]
    [TestCase("buffer=16", "sources.on=20", "sources.off={dist='erlang',k=3,mean=100}", "sources.gap=2.1")]
    [Category("Slow")]
    public void Sources_of_any_law_lose_as_in_a_plain_run(params string[] keys)
    {
        string scenario = Repository.Example("atm-8");
        Estimate plain = Runs.Run(scenario, new(Protocol.Relaxation, 2), [.. keys, "end=1.5e8"])["loss_probability"];
        AssertAgree(Runs.Run(scenario, Split, [.. keys, "end=3e6"])["loss_probability"], plain);
    }

    [TestCase("service = 0.7, capacity = 14")]
    [TestCase("service = { dist = 'lognormal', mean = 1, cv = 1 }, servers = 2, capacity = 14")]
    [TestCase("service = 0.9, capacity = 10, patience = { dist = 'erlang', k = 2, mean = 5 }")]
    [TestCase("service = { dist = 'uniform', min = 0, max = 0.5 }, capacity = 20, batch = [1, 3]")]
    [TestCase("service = 0.5, capacity = 12, discipline = 'lcfs', preemptive = true")]
    [TestCase($"service = {Exponential}0.9 }}, capacity = 12, patience = {Exponential}8 }}")]
    [TestCase($"service = {Exponential}0.4 }}, capacity = 11, baulk = [0, 0.2], routes = {{ s = 0.4 }}")]
    [Category("Slow")]
    public void Stations_of_any_kind_lose_as_in_a_plain_run(string keys)
    {
        string scenario = $"model = 'queueing'\nstations = [{{ name = 's', {Poisson}, {keys} }}]";
        Estimate plain = Runs.Run(scenario, new(Protocol.Replications, 2), "end=1.5e7")["s.loss_probability"];
        AssertAgree(Runs.Run(scenario, Split, "end=1e5")["s.loss_probability"], plain);
    }

    [Test]
    public void An_overflow_station_loses_what_one_larger_station_would()
    {
        const string Servers = "service = { dist = 'exponential', mean = 4 }";
        string scenario = $$"""
            model = 'queueing'
            stations = [
              { name = 'first', {{Poisson}}, {{Servers}}, servers = 6, capacity = 6, on_drop = 's' },
              { name = 's', {{Servers}}, servers = 14, capacity = 14 },
            ]
            """;
        double exact = Exact.Servers(20, 4, 20)[^1] / Exact.Servers(6, 4, 6)[^1];
        Theory.Meets(Runs.Run(scenario, Split, "end=2e5")["s.loss_probability"], exact, 0.2);
    }

    [TestCase("atm-mixed", "buffer=300", "end=3e5")]
    [TestCase("jackson", "stations.db.capacity=30", "stations.web.service=0.1", "end=2e3")]
    public void The_answer_is_the_same_on_any_ranks(string example, params string[] keys)
    {
        IEnumerable<string> answers = ((int[])[1, 3]).Select(ranks =>
            Runs.Run(Repository.Example(example), Split with { Ranks = ranks, DelaySeed = ranks }, keys).Answer());
        Assert.That(answers.Distinct().ToArray(), Has.Length.EqualTo(1));
    }

    [Test]
    public void An_importance_that_misleads_gives_no_number_and_says_why()
    {
        RunResult result = Runs.Run(Walk, Split, "misleads=true");
        Assert.That(result["top_probability"] is { Value: 0, IsTrusted: false });
        Assert.That(result.Notes, Has.Some.Contains("did not find the rare event"));
    }

    [TestCase("buffer=10")]
    [TestCase("buffer=60", "sources.on=60", "sources.gap=2")]
    public void Where_it_gains_little_it_says_so(params string[] keys)
    {
        RunResult result = Runs.Run(Repository.Example("atm-8"), Split, [.. keys, "end=1e6"]);
        Assert.That(result.Notes, Has.Some.Contains("Splitting gains little"));
    }

    [Test]
    public void A_model_with_no_steady_state_ends_and_is_not_trusted()
    {
        string scenario = $$"""
            model = 'queueing'
            stations = [
              { name = 'first', {{Poisson}}, service = { dist = 'exponential', mean = 1.2 }, routes = { s = 1 } },
              { name = 's', service = { dist = 'exponential', mean = 0.3 }, capacity = 30 },
            ]
            """;
        RunResult result = Runs.Run(scenario, Split, "end=1e4");
        Assert.That(result["first.mean_jobs"].IsTrusted, Is.False);
    }

    [Test]
    public void The_guard_cuts_a_tree_whose_copies_never_die()
    {
        using var path = new Staircase();
        var tree = new PathTree(path, wholeRunEnd: null, goOn: () => true);
        tree.Use(new([.. Enumerable.Range(1, 60).Select(level => (double)level)]));
        tree.Run(until: 100, mostCost: 1_000_000);
        Assert.That(tree.IsAbandoned);
        Assert.That(path.Cost, Is.LessThan(2_000_000));
    }

    [TestCase("phold-small", "needs an LP that gives an importance")]
    [TestCase("jackson", "such as the loss at a station with a capacity")]
    public void A_model_with_nothing_to_seek_is_refused(string example, string cause)
    {
        var refusal = Assert.Throws<AgreedFailureException>(() => Runs.Run(Repository.Example(example), Split));
        Assert.That(refusal.Message, Does.Contain(cause));
    }

    [Test]
    public void A_plain_run_that_sees_no_loss_points_to_splitting()
    {
        RunResult result = Runs.Run(Repository.Example("atm-8"), new(), "buffer=480", "end=1e5");
        Assert.That(result.Notes, Has.Some.Contains("--protocol splitting"));
    }

    /// <summary>Their difference is within twice its own 95% half-width.</summary>
    public static void AssertAgree(Estimate split, Estimate plain)
    {
        static double Reach(Estimate estimate) => (estimate.High - estimate.Low) / 2 ?? double.NaN;
        double reach = double.Hypot(Reach(split), Reach(plain));
        Assert.That(split.Value, Is.EqualTo(plain.Value!.Value).Within(2 * reach));
        Assert.That(reach, Is.AtMost(0.3 * plain.Value), "The runs are too short to tell.");
    }

    static double? GainOf(RunResult result) => ((SplittingFindings)result.Findings!).Aims[0].Gain;

    /// <summary>Its importance is its time, so it never falls.</summary>
    sealed class Staircase() : SamplePath(tallyCount: 0)
    {
        readonly long[] saved = new long[Levels.Most + 1];

        public override double PlainCostOfEvent => 1;

        public override double Advance(long until)
        {
            Cost += 100;
            Time++;
            return Time;
        }

        public override void Save(int slot) => saved[slot] = Time;

        public override void Restore(int slot) => Time = saved[slot];

        public override void Diverge()
        {
        }
    }
}
