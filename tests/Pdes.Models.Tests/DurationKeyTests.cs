using Pdes.Scenarios;

namespace Pdes.Models.Tests;

/// <summary>What the table of a duration means, and what is said of a wrong one.</summary>
public sealed class DurationKeyTests
{
    [TestCase("'exponential', rate = 4", 0.25, 0.25)]
    [TestCase("'exponential', rate = 12, per = '1h', min = '1min'", 300, 240)]
    [TestCase("'triangular', min = '1min', mode = '1min', max = '4min'", 120, 42.42640687)]
    [TestCase("'triangular', min = 2, mode = 2, max = 2", 2, 0)]
    [TestCase("'gamma', mean = 6, shape = 4", 6, 3)]
    [TestCase("'gamma', mean = 6, cv = 2", 6, 12)]
    [TestCase("'gamma', mean = '4min', sd = '30s'", 240, 30)]
    [TestCase("'gamma', mean = 0.7, sd = 7", 0.7, 7)]
    [TestCase("'normal', mean = '4min', sd = '10s'", 240, 10)]
    [TestCase("'normal', mean = 3, sd = 0", 3, 0)]
    [TestCase("'lognormal', mean = 2, sd = 3", 2, 3)]
    [TestCase("'hyperexponential', mean = 2, sd = 2", 2, 2)]
    [TestCase("'empirical', values = ['1min', 10], weights = [1, 4]", 20, 20)]
    [TestCase("'empirical', values = [10, 60], cumulative = [80, 100]", 20, 20)]
    [TestCase("'empirical', values = [0, 3, 6], cumulative = [0, 0.5, 1], interpolate = true", 3, 1.73205081)]
    public void Keys_give_the_mean_and_spread(string keys, double mean, double sd)
    {
        Distribution law = Read(keys).Law;
        Assert.That(law.Mean, Is.EqualTo(mean).Within(1e-7));
        Assert.That(law.Mean * Math.Sqrt(law.SquaredCv), Is.EqualTo(sd).Within(1e-7));
    }

    [TestCase("'exponential', mean = 1, rate = 1", "rate: give either 'mean' or 'rate', not both")]
    [TestCase("'empirical', values = [1, 2], cumulative = [0.3, 0.7]", "cumulative: must end with 1")]
    [TestCase("'empirical', values = [1, 2, 3], cumulative = [0.6, 0.4, 1]", "cumulative: cumulative")]
    [TestCase("'exponential', rate = 0", "rate: must be a number above 0")]
    [TestCase("'exponential', rate = 1e-320", "rate: is too small")]
    [TestCase("'exponential', rate = 1e300, per = 1e-300", "rate: is too large")]
    [TestCase("'exponential', rate = 2, min = 1", "min: must be a number from 0 to 0.5")]
    [TestCase("'exponential', mean = 2, per = 1", "per: unknown key")]
    [TestCase("'triangular', min = 1, mode = 7, max = 6", "mode: must be a number from 1 to 6, but is 7")]
    [TestCase("'triangular', min = 1, mode = 0, max = 6", "mode: must be a number from 1 to 6, but is 0")]
    [TestCase("'triangular', min = 3, mode = 4, max = 2", "max: must be a number of at least 3")]
    [TestCase("'triangular', min = 1, max = 6", "mode: missing")]
    [TestCase("'gamma', mean = 1", "shape: missing; it must be a number, unless 'cv' or 'sd' is given")]
    [TestCase("'gamma', mean = 1, shape = 2, cv = 1", "cv: give either 'shape' or 'cv', not both")]
    [TestCase("'gamma', mean = 1, cv = 2, sd = 1", "sd: give either 'cv' or 'sd', not both")]
    [TestCase("'gamma', mean = 1, shape = 0", "shape: must be a number from 0.01 to 1000000")]
    [TestCase("'gamma', mean = 1, cv = 11", "cv: must be a number from 0.001 to 10")]
    [TestCase("'normal', mean = 1", "sd: missing")]
    [TestCase("'normal', mean = -1, sd = 1", "mean: must be a number of at least 0")]
    [TestCase("'normal', mean = 1e308, sd = 1e308", "sd: is too large")]
    [TestCase("'lognormal', mean = 1, cv = 1, sd = 1", "sd: give either 'cv' or 'sd', not both")]
    [TestCase("'hyperexponential', mean = 2, sd = 1", "sd: must be from 1 to 10000 times the mean, which is 2")]
    [TestCase("'empirical', values = [1, 2], weights = [1]", "weights: must be as many as the values, which are 2")]
    [TestCase("'empirical', values = [1, 2], weights = [0, 0]", "weights: must not all be 0")]
    [TestCase("'empirical', values = [1, 2], weights = [1, -1]", "weights: must hold only numbers of at least 0")]
    [TestCase("'empirical', weights = [1, 2]", "values: missing")]
    public void A_wrong_key_gets_one_error(string keys, string error)
    {
        string message = Assert.Throws<ScenarioException>(() => Read(keys))!.Message;
        Assert.That(message.Split('\n'), Has.Length.EqualTo(1).And.All.Contains($"time.{error}"));
    }

    [Test]
    public void A_cut_that_moves_a_normals_mean_is_noted()
    {
        Assert.That(Read("'normal', mean = 1, sd = 1").Warnings, Has.One.Contains("have a mean of 1.288"));
        Assert.That(Read("'normal', mean = 3, sd = 1").Warnings, Is.Empty);
    }

    static (Distribution Law, IReadOnlyList<string> Warnings) Read(string table)
    {
        Duration? time = null;
        Model Create(ScenarioKeys keys)
        {
            time = keys.Duration("time");
            return Runs.Models["queueing"](keys);
        }

        const string Rest = "model = 'test'\nend = 100\nstations = [{ name = 's', arrivals = 2, service = 1 }]";
        Scenario scenario = Runs.Load($"{Rest}\ntime = {{ dist = {table} }}", new() { ["test"] = Create });
        return (time!.Distribution, scenario.Warnings);
    }
}
