using Pdes.Contract;
using Pdes.Engines.Relaxation;
using Pdes.Models.Atm;
using Pdes.Running;
using Pdes.TimeParallel;

namespace Pdes.Models.Tests;

/// <summary>The sample path: the same as the paper's recurrences give, however the run is split.</summary>
public sealed class AtmPathTests
{
    [Test]
    public void A_small_case_traced_by_hand([Values(1, 3)] int ranks, [Values] bool asLps)
    {
        // On in (0, 3], (8, 11] and (16, 19]: cells at 1 2 3, 9 10 11, 17 18 19, and the run ends at 20.
        // Of each three, the first two wait 0 and 1.5, and the third finds both still there.
        RunResult result = Runs.Run(
            "model = 'atm'\nend = 20\nservice_time = 2.5\nbuffer = 2\n[[sources]]\non = 3\noff = 5\ngap = 1",
            new(asLps ? Protocol.Window : Protocol.Relaxation, ranks));
        Assert.That((result.Value("cells"), result.Value("lost")), Is.EqualTo((9.0, 3.0)));
        Assert.That(result.Value("mean_response"), Is.EqualTo((2.5 + 4) / 2).Within(1e-12));
        Assert.That(result.Value("utilization"), Is.EqualTo((5 + 5 + 3) / 20.0).Within(1e-12));
        Assert.That(result.Value("mean_occupancy"), Is.EqualTo((6.5 + 6.5 + 2.5 + 2) / 20).Within(1e-12));
    }

    [Test]
    public void A_departure_makes_room_for_an_arrival_at_the_same_instant()
    {
        const string Scenario = "model = 'atm'\nend = 100\nservice_time = 1\nbuffer = 1\n[[sources]]\ngap = 1";
        RunResult result = Runs.Run(Scenario, new(Protocol.Relaxation, 2));
        Assert.That(result.Value("lost"), Is.Zero);
    }

    [Test]
    [Category("Wide")]
    public void Random_scenarios_follow_the_printed_recurrences_under_every_split([Range(1, 60)] int seed)
    {
        var random = new Random(seed);
        string scenario = RandomScenario(random, seed, out double end);
        RunResult reference = Runs.Run(scenario, new());
        var expected = PrintedRecurrences((AtmModel)Runs.Load(scenario).Model);
        Assert.That((reference.Value("cells"), reference.Value("lost")), Is.EqualTo(expected));

        foreach (int ranks in (int[])[1, 2, 3, 8])
        {
            double interval = end * Math.Pow(30, random.NextDouble()) / 20;
            string[] keys = [$"interval={interval}", $"packets={(random.Next(4) > 0 ? "true" : "false")}"];
            RunResult relaxed = Runs.Run(scenario, new(Protocol.Relaxation, ranks, DelaySeed: seed), keys);
            Assert.That(relaxed.Answer(), Is.EqualTo(reference.Answer()), $"{ranks} ranks");
        }

        foreach (Protocol protocol in Runs.ParallelLpProtocols)
        {
            RunResult result = Runs.Run(scenario, new(protocol, 3, DelaySeed: seed));
            Assert.That(result.Answer(), Is.EqualTo(reference.Answer()), $"{protocol}");
        }
    }

    [Test]
    public void Under_overload_every_rank_needs_its_own_pass_and_the_answer_is_still_exact()
    {
        string scenario = Repository.Example("atm-overload");
        string[] keys = ["end=2e4", "sources.gap.mean=0.1", "service_time=0.3137"];
        RunResult split = Runs.Run(scenario, new(Protocol.Relaxation, 8), keys);
        Assert.That(split.Answer(), Is.EqualTo(Runs.Run(scenario, new(), keys).Answer()));
        Assert.That(split.Figures[RelaxationFigures.MostPasses], Is.EqualTo(8));
    }

    [Test]
    public void Idle_time_settles_a_light_load_with_one_short_repeat()
    {
        RunResult result = Runs.Run(
            Repository.Example("atm-8"), new(Protocol.Relaxation, 8), "end=2e6", "interval=2e5");
        Figures figures = result.Figures;
        Assert.That(figures[RelaxationFigures.MostPasses], Is.EqualTo(2));
        Assert.That(figures[RelaxationFigures.FinalAtOnce], Is.Positive);
        Assert.That(figures[RelaxationFigures.RepeatedCells], Is.LessThan(figures[Figure.Events] / 10));
    }

    [Test]
    public void Idle_time_too_short_to_empty_a_full_buffer_still_absorbs_a_small_backlog()
    {
        RunResult result = Runs.Run(
            Repository.Example("atm-8"), new(Protocol.Relaxation, 8), "end=2e4", "interval=400");
        Assert.That(result.Figures[RelaxationFigures.AbsorbedByIdleTime], Is.Positive);
    }

    [Test]
    public void No_rank_generates_the_whole_stream()
    {
        RunResult result = Runs.Run(Repository.Example("atm-24"), new(Protocol.Relaxation, 4), "end=1e6");
        var shares = result.Ranks.Select(rank => rank.Figures[Figure.Events] / result.Value("cells"));
        Assert.That(shares, Is.All.EqualTo(0.25).Within(0.02));
    }

    [TestCase("end=100", 1)]
    [TestCase("end=1500", 2)]
    public void Auto_leaves_ranks_idle_that_would_only_set_up_sources(string end, int ranksInUse)
    {
        string scenario = Repository.Example("atm-8");
        string[] keys = [end, "sources.count=2000", "service_time=0.003"];
        RunResult result = Runs.Run(scenario, new(Protocol: null, Ranks: 4), keys);
        Assert.That(result.Ranks.Count(rank => rank.Figures[Figure.Events] > 0), Is.EqualTo(ranksInUse));
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(scenario, new(Protocol.Relaxation), keys).Answer()));
    }

    [TestCase("end=3", TestName = "More time slices than cells")]
    [TestCase("end=0.000003", TestName = "More time slices than ticks")]
    [TestCase("end=50", "interval=1e-1", TestName = "Intervals shorter than a gap")]
    [TestCase("end=3e4", "sources.count=1000", "sources.gap.mean=250", TestName = "A thousand sources")]
    [TestCase(
        "end=3", "sources.count=10000", "sources.gap=1", "sources.on=5",
        TestName = "Ten thousand cells at one instant")]
    [TestCase(
        "end=1e6", "sources.gap.mean=1e-4", "sources.on.mean=1", "sources.off.mean=1e5",
        TestName = "Rare and very dense bursts")]
    [TestCase(
        "end=1e5", "sources.off={dist='pareto', mean=1e9, shape=1.0001}", TestName = "Draws that would overflow a sum")]
    public void Edge_cases_agree_with_the_LP_form(params string[] keys)
    {
        string scenario = Repository.Example("atm-8"), reference = Runs.Run(scenario, new(), keys).Answer();
        foreach (int ranks in (int[])[1, 8])
        {
            RunResult result = Runs.Run(scenario, new(Protocol.Relaxation, ranks), keys);
            Assert.That(result.Answer(), Is.EqualTo(reference));
        }
    }

    static string RandomScenario(Random random, int seed, out double end)
    {
        end = random.Next(2000, 20_000);
        string scenario = $"model = 'atm'\nseed = {seed}\nend = {end}\nwarmup = {random.Next(2) * random.Next(1000)}\n"
            + $"buffer = {1 << random.Next(8)}\n";
        string groups = "";
        double rate = 0;
        for (int left = random.Next(1, 4); left > 0; left--)
        {
            (int count, int gap, int on) = (random.Next(1, 9), random.Next(1, 5), random.Next(1, 60));
            int off = random.Next(3) == 0 ? 0 : random.Next(1, 60);
            groups += $"[[sources]]\ncount = {count}\ngap = {Law(gap)}\n"
                + (off > 0 ? $"on = {Law(on)}\noff = {Law(off)}\n" : "");
            rate += (double)count / gap * on / (on + off);
        }

        return $"{scenario}service_time = {Math.Round((0.4 + random.NextDouble()) / rate, 2)}\n{groups}";

        string Law(int mean) => random.Next(9) switch
        {
            0 => $"{mean}",
            1 => $"{{ dist = 'uniform', min = 0, max = {2 * mean} }}",
            2 => $"{{ dist = 'erlang', k = 3, mean = {mean} }}",
            3 => $"{{ dist = 'hyperexponential', cv = 3, mean = {mean} }}",
            4 => $"{{ dist = 'lognormal', cv = 2, mean = {mean} }}",
            5 => $"{{ dist = 'pareto', shape = 1.3, mean = {mean} }}",
            6 => $"{{ dist = 'weibull', shape = 0.7, mean = {mean} }}",
            7 => $"{{ dist = 'empirical', values = [0, {mean}, {2 * mean}] }}",
            _ => $"{{ dist = 'exponential', mean = {mean} }}",
        };
    }

    /// <summary>Equations (19) and (20) of the paper, over arrivals from its equations (1) to (3).</summary>
    static (double Cells, double Lost) PrintedRecurrences(AtmModel model)
    {
        long[] arrivals = [.. model.Sources.SelectMany(source => Arrivals(source, model.Settings.End)).Order()];
        long c = model.Buffer.Service, size = model.Buffer.Room / c + 1;
        long queue = 0, departure = arrivals.FirstOrDefault(), cells = 0, lost = 0;
        for (int n = 0; n < arrivals.Length; n++)
        {
            int accepted = queue < size ? 1 : 0;
            if (arrivals[n] >= model.Warmup) (cells, lost) = (cells + 1, lost + 1 - accepted);
            if (n + 1 == arrivals.Length) break;
            long completed = (arrivals[n + 1] - departure) / c;
            queue = Math.Max(queue + accepted - completed, 0);
            departure = queue > 0 ? departure + completed * c : arrivals[n + 1];
        }

        return (cells, lost);
    }

    static IEnumerable<long> Arrivals(OnOffSource source, long end)
    {
        long unadjusted = 0, onSum = source.IsBursty ? source.Ons[0] : long.MaxValue, offSum = 0;
        for (long cell = 0, period = 0; ; cell++)
        {
            unadjusted += source.Gaps[cell];
            while (unadjusted > onSum && onSum + offSum < end)
                (offSum, onSum) = (offSum + source.Offs[period++], onSum + source.Ons[period]);
            if (unadjusted + offSum >= end) yield break;
            yield return unadjusted + offSum;
        }
    }
}
