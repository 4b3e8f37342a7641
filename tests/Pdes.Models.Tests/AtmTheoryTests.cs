using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Models.Tests;

public sealed partial class AtmTheoryTests
{
    static readonly Setup Relaxation = new(Protocol.Relaxation, 2);

    [TestCase("atm-8", 5e8, 0.2)]
    [TestCase("atm-24", 2e8, 0.1)]
    [TestCase("atm-mixed", 5e7, 0.02)]
    [TestCase("atm-no-room", 2e7, 0.005)]
    [TestCase("atm-overload", 1e7, 0.01)]
    [Category("Wide")]
    public void Each_example_meets_its_exact_loss(string example, double end, double precision)
    {
        RunResult result = Runs.Run(Repository.Example(example), Relaxation, $"end={end}");
        Theory.Meets(result["loss_probability"], ExactLoss(example), precision);
    }

    [TestCase(1, 0.9, 5)]
    [TestCase(7, 0.7, 3)]
    [TestCase(100, 1.3, 10)]
    public void Always_on_sources_meet_M_D_1_K(int sources, double load, int buffer)
    {
        RunResult result = Runs.Run(
            $$"""
            model = "atm"
            end = 1e7
            service_time = 1
            buffer = {{buffer}}
            [[sources]]
            count = {{sources}}
            gap = { dist = "exponential", mean = {{sources / load}} }
            """, Relaxation);
        double[] chances = MD1K(load, buffer);
        double occupancy = chances.Select((chance, cells) => chance * cells).Sum();
        Theory.Meets(result["loss_probability"], chances[^1], 0.02);
        Theory.Meets(result["utilization"], 1 - chances[0], 0.01);
        Theory.Meets(result["mean_occupancy"], occupancy, 0.01);
        Theory.Meets(result["mean_response"], occupancy / (load * (1 - chances[^1])), 0.01);
    }

    [TestCase("atm-24", 1e6)]
    [TestCase("atm-mixed", 2e5)]
    [Category("Wide")]
    public void The_interval_covers_the_exact_loss_about_95_times_in_100(string example, double end)
    {
        const int Seeds = 400;
        (string scenario, double exact) = (Repository.Example(example), ExactLoss(example));
        int covered = Enumerable.Range(1, Seeds).AsParallel().Count(seed =>
            Runs.Run(scenario, new(Protocol.Relaxation), $"end={end}", $"seed={seed}")["loss_probability"] is var loss
            && loss.Low <= exact && exact <= loss.High);
        Assert.That((double)covered / Seeds, Is.InRange(0.91, 0.985));
    }

    [TestCase(1e3, "No cell of")]
    [TestCase(2e6, "too few loss episodes")]
    public void A_run_with_few_losses_says_so(double end, string note)
    {
        RunResult result = Runs.Run(Repository.Example("atm-8"), Relaxation, $"end={end}", "buffer=190");
        Assert.That(result.Notes, Has.One.Contains(note));
    }

    static double ExactLoss(string example)
    {
        string stated = ExactLossComment().Match(Repository.Example(example)).Groups[1].Value;
        return double.Parse(stated, CultureInfo.InvariantCulture);
    }

    /// <summary>The time-average chances of 0 to K cells, from the chain embedded at departures.</summary>
    static double[] MD1K(double load, int buffer)
    {
        double[] left = new double[buffer];
        left[0] = 1;
        for (int j = 0; j + 1 < buffer; j++)
        {
            double reached = left[0] * Poisson.PMF(load, j)
                + Enumerable.Range(1, j).Sum(i => left[i] * Poisson.PMF(load, j - i + 1));
            left[j + 1] = (left[j] - reached) / Poisson.PMF(load, 0);
        }

        double total = left.Sum(), scale = left[0] / total + load;
        return [.. left.Select(weight => weight / total / scale), 1 - 1 / scale];
    }

    [GeneratedRegex(@"Exact loss probability.*: (\S+)")]
    private static partial Regex ExactLossComment();
}
