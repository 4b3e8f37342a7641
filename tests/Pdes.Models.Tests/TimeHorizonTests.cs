using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Models.Tests;

[NonParallelizable]
public sealed class TimeHorizonTests
{
    static readonly string Scenario = Repository.Example("time-horizon");
    static readonly Setup Shared = new(Protocol.Auto, 2);

    /// <summary>The speeds are from an independent simulation of one realization, with about 0.01 of noise.</summary>
    [TestCase("poisson", "poisson", 0.011, 0.107, 0.320, 0.616)]
    [TestCase("geometric", "geometric", 0.003, 0.051, 0.201, 0.521)]
    [TestCase("poisson", "geometric", 0.054, 0.161, 0.344, 0.622)]
    public void Speeds_on_a_ring(string growth, string rollbacks, params double[] speeds)
    {
        double SpeedAt(double q)
        {
            string[] keys =
                ["lps=1000", "steps=6000", "realizations=4", $"q={q}", $"growth={growth}", $"rollbacks={rollbacks}"];
            return Runs.Run(Scenario, Shared, keys).Value("speed");
        }

        var measured = ((double[])[0.2, 0.3, 0.5, 0.8]).Select(SpeedAt);
        Assert.That(measured, Is.EqualTo(speeds).Within(0.025));
    }

    [Test]
    public void Without_rollbacks_the_profile_is_a_sum_of_Poisson_steps()
    {
        // The width is sampled at steps 51 to 100, and a variance over 1,000 LPs about their own mean is 0.999 of the
        // law's.
        RunResult result = Runs.Run(Scenario, Shared, "lps=1000", "steps=100", "realizations=64", "q=1");
        Theory.Meets(result["speed"], 1, 0.002);
        Theory.Meets(result["width_squared"], 75.5 * 0.999, 0.02);
    }

    [Test]
    public void The_conservative_rule_has_its_known_utilization_and_shortcuts_smooth_it()
    {
        string[] keys = ["lps=2000", "steps=10000", "realizations=4", "rule=conservative"];
        RunResult ring = Runs.Run(Scenario, Shared, keys);
        Assert.That(ring.Value("utilization"), Is.EqualTo(0.2465).Within(0.001));
        RunResult smallWorld = Runs.Run(Scenario, Shared, [.. keys, "p=0.1"]);
        Assert.That(smallWorld.Value("width_squared"), Is.LessThan(ring.Value("width_squared") / 3));
    }

    [Test]
    public void The_rank_count_does_not_matter()
    {
        static string AnswerOn(int ranks) =>
            Runs.Run(Scenario, Shared with { Ranks = ranks }, "lps=301", "steps=99", "p=0.1").Answer();
        var answers = ((int[])[1, 2, 3, 8]).Select(AnswerOn);
        Assert.That(answers.Distinct(), Has.Exactly(1).Items);
    }

    [Test]
    public void A_real_Time_Warp_run_reports_its_profile()
    {
        // An LP's last event lies an exponential gap behind its rank's clock, so the squared width is at least about 1.
        RunResult result = Runs.Run(Repository.Example("phold-zero"), new(Protocol.TimeWarp, 2), "end=100", "lps=256");
        var horizon = (Engines.TimeWarp.TimeHorizon)result.Findings!;
        Assert.That(horizon.Speed, Is.EqualTo(result.Figures.Efficiency).Within(0.15));
        Assert.That(horizon.WidthSquared, Is.GreaterThan(0.7));
    }
}
