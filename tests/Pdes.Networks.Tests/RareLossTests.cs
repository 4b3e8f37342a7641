using Pdes.Engines.Splitting;

namespace Pdes.Networks.Tests;

/// <summary>Splitting, with no tuning.</summary>
public sealed class RareLossTests
{
    // A feeder that is a thousand times as fast leaves the stream all but Poisson.
    const string Tandem = """
        end = '0.4s'
        delay = '5us'
        links = [
            { from = 'a', to = 'core', rate = '1000Gbps', buffer = '1MB' },
            { from = 'core', to = 'b', rate = '1Gbps', buffer = '20kB' },
            { from = 'b', to = 'c', rate = '10Gbps' },
        ]
        traffic = [{ from = 'a', to = 'c', size = 1000, rate = '600Mbps' }]
        """;

    static readonly Setup Split = new(new SplittingProtocol(), Ranks: 2);

    [Test]
    public void A_bottleneck_behind_another_port_loses_as_its_Markov_chain_says()
    {
        using var trial = new Trial(Tandem);
        RunResult result = trial.Run(Split);
        double exact = LossOfMD1(load: 0.6, places: 20);
        Assert.That(exact, Is.InRange(1e-9, 1e-8));
        Theory.Meets(result["loss_probability"], exact, precision: 0.3);
        Assert.That(trial.Port("core", "b").Number("loss_probability"), Is.EqualTo(exact).Within(50).Percent);
        Assert.That(trial.Run(Split with { Ranks = 3 }).Answer(), Is.EqualTo(result.Answer()));
    }

    /// <summary>It is the example atm-8 in bytes, whose Markov chain gives 9.2456e-10.</summary>
    [Test]
    [Category("Slow")]
    public void Bursty_sources_lose_as_the_ATM_switch_does()
    {
        using var trial = new Trial("""
            end = 2e6
            links = [{ from = 'in', to = 'out', rate = '848bps', delay = 0, buffer = 25440 }]
            [[traffic]]
            from = 'in'
            to = 'out'
            count = 8
            size = 53
            on = { dist = 'exponential', mean = 60 }
            off = { dist = 'exponential', mean = 140 }
            gap = { dist = 'exponential', mean = 2 }
            """);
        Theory.Meets(trial.Run(Split)["loss_probability"], 9.2456e-10, precision: 0.35);
    }

    [TestCase("traffic=[{ from = 'a', to = 'c', transport = 'cubic', load = 0.1, bytes = 9 }]", "TCP")]
    [TestCase("failures=[{ from = 'b', to = 'c', at = 0.1 }]", "failures")]
    public void Where_it_cannot_help_it_says_why(string key, string reason)
    {
        using var trial = new Trial(Tandem);
        Assert.That(new SplittingProtocol().Obstacle(new(trial.Load(key).Model)), Does.Contain(reason));
    }

    [Test]
    public void A_plain_run_that_sees_no_loss_does_not_claim_that_there_is_none()
    {
        using var trial = new Trial(Tandem);
        RunResult result = trial.Run();
        Assert.That(result["loss_probability"].IsTrusted, Is.False);
        Assert.That(result.Notes, Has.One.Contains("splitting"));
    }

    /// <summary>
    /// From the chain at departures, whose probabilities follow one from the other by balance across a cut.
    /// </summary>
    static double LossOfMD1(double load, int places)
    {
        double[] chances = new double[80];
        chances[0] = Math.Exp(-load);
        for (int count = 1; count < chances.Length; count++) chances[count] = chances[count - 1] * load / count;
        double AtLeast(int count) => chances.Skip(count).Sum();

        var weights = new List<double> { 1 };
        while (weights.Count < places)
        {
            int next = weights.Count;
            double upward = weights.Select((weight, left) => weight * AtLeast(next - Math.Max(0, left - 1))).Sum();
            weights.Add(upward / chances[0]);
        }

        return 1 - 1 / (1 / weights.Sum() + load);
    }
}
