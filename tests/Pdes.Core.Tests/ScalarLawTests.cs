using MathNet.Numerics.Distributions;

namespace Pdes.Core.Tests;

/// <summary>The moments, survival and extremes of the laws that are drawn one at a time.</summary>
public sealed class ScalarLawTests
{
    const int Draws = 100_000;
    static readonly TimeScale Time = new(1e-6);

    static IEnumerable<TestCaseData> Moments =>
    [
        new(Distribution.Triangular(1, 2, 6), 3, (1 + 4 + 36 - 2 - 6 - 12) / 18.0),
        new(Distribution.Gamma(2, 0.01), 2, 400),
        new(Distribution.Gamma(2, 1), 2, 4),
        new(Distribution.Gamma(2, 1e6), 2, 4e-6),
        new(Distribution.Normal(0, 3), 3 * Math.Sqrt(2 / Math.PI), 9 * (1 - 2 / Math.PI)),
        new(Distribution.Normal(1, 1), 1.2875999709, 0.6296862858),
        new(Distribution.Normal(50, 2), 50, 4),
        new(Distribution.Empirical([2, 0, 10, 1], [3, 0, 1, 4]), 2.5, 116 / 8.0 - 6.25),
    ];

    [TestCaseSource(nameof(Moments))]
    public void A_law_and_its_draws_have_the_moments_of_theory(Distribution law, double mean, double variance)
    {
        Assert.That(law.Mean, Is.EqualTo(mean).Within(1e-9));
        Assert.That(law.SquaredCv * mean * mean, Is.EqualTo(variance).Within(1e-6).Percent);

        Duration duration = Bound(law);
        var random = new RandomStream(1, 0);
        double[] draws = Many(() => random.Sample(duration));
        AssertMean(draws, mean);
        AssertMean([.. draws.Select(x => (x - mean) * (x - mean))], variance);
    }

    [Test]
    public void A_gamma_survives_as_the_incomplete_gamma_function_says(
        [Values(0.01, 0.6, 1, 7.5, 400)] double shape, [Values(0.01, 0.9, 1.1, 2)] double age)
    {
        double expected = MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(shape, shape * age);
        double survival = Bound(Distribution.Gamma(1, shape)).Tail.Survival(Time.ToTicks(age));
        Assert.That(survival, Is.EqualTo(expected).Within(1e-4).Percent);
    }

    [Test]
    public void The_others_survive_as_their_laws_say([Values(0.5, 1, 1.5, 2, 5, 7)] double age)
    {
        double SurvivalOf(Distribution law) => Bound(law).Tail.Survival(Time.ToTicks(age));
        Assert.That(
            SurvivalOf(Distribution.Triangular(1, 2, 6)), Is.EqualTo(1 - Triangular.CDF(1, 6, 2, age)).Within(1e-12));
        Assert.That(
            SurvivalOf(Distribution.Normal(1, 2)),
            Is.EqualTo(Normal.CDF(-1, 2, -age) / Normal.CDF(-1, 2, 0)).Within(1).Percent);
        Assert.That(
            SurvivalOf(Distribution.Empirical([1, 2, 7], [4, 3, 1])),
            Is.EqualTo(age switch { < 1 => 1, < 2 => 0.5, < 7 => 0.125, _ => 0 }).Within(1e-12));
    }

    [TestCase(0.01, 0.001)]
    [TestCase(0.3, 100)]
    [TestCase(1, 50)]
    [TestCase(400, 1.5)]
    public void A_gamma_of_any_age_has_its_mean_life(double shape, double age)
    {
        static double Upper(double a, double x) => MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(a, x);
        Duration duration = Bound(Distribution.Gamma(1, shape));
        var random = new RandomStream(2, 0);
        double[] draws = Many(() => random.SampleBeyond(duration, Time.ToTicks(age)));
        AssertMean(draws, Upper(shape + 1, shape * age) / Upper(shape, shape * age));
    }

    [TestCase(0, new[] { 0.5, 0.375, 0.125 })]
    [TestCase(0.999999, new[] { 0.5, 0.375, 0.125 })]
    [TestCase(1, new[] { 0, 0.75, 0.25 })]
    [TestCase(6, new[] { 0.0, 0, 1 })]
    public void Weighted_values_that_outlast_an_age_keep_their_proportions(double age, double[] expected)
    {
        Duration duration = Bound(Distribution.Empirical([2, 0.5, 7, 1], [3, 0, 1, 4]));
        var random = new RandomStream(3, 0);
        double[] draws = Many(() => random.SampleBeyond(duration, Time.ToTicks(age)));
        double[] shares = [.. ((int[])[1, 2, 7]).Select(value => draws.Average(x => x == value ? 1.0 : 0))];
        Assert.That(shares, Is.EqualTo(expected).Within(0.006));
    }

    [Test]
    public void The_lookahead_is_the_least_value_that_can_be_drawn()
    {
        Assert.That(Bound(Distribution.Triangular(1.5, 2, 6)).MinTicks, Is.EqualTo(1_500_000));
        Assert.That(Bound(Distribution.Empirical([1, 2, 7], [0, 1, 1])).MinTicks, Is.EqualTo(2_000_000));
        Assert.That(Bound(Distribution.Normal(50, 2)).MinTicks, Is.Zero);
    }

    [Test]
    public void A_duration_that_is_older_than_any_draw_ends_at_the_next_tick()
    {
        const long Age = 9_000_000;
        Distribution[] laws =
            [Distribution.Triangular(1, 2, 6), Distribution.Empirical([1, 2], [1, 3]), Distribution.Normal(1, 1e-200)];
        var random = new RandomStream(4, 0);
        Assert.That(laws.Select(law => random.SampleBeyond(Bound(law), Age)), Is.All.EqualTo(Age + 1));
    }

    [Test]
    public void One_long_value_in_a_thousand_is_that_rare() =>
        Assert.That(Distribution.Empirical([1, 100], [999, 1]).RarityOfLongDraws, Is.EqualTo(1000).Within(1e-9));

    [Test]
    public void A_factory_refuses_what_is_no_law()
    {
        Func<Distribution>[] wrong =
        [
            () => Distribution.Triangular(1, 7, 6), () => Distribution.Triangular(-1, 2, 6),
            () => Distribution.Triangular(1, 2, double.PositiveInfinity), () => Distribution.Gamma(1, 0),
            () => Distribution.Gamma(double.NaN, 2), () => Distribution.Normal(1, -1),
            () => Distribution.Normal(1, double.PositiveInfinity), () => Distribution.Empirical([1, 2], [1]),
            () => Distribution.Empirical([1, 2], [0, 0]), () => Distribution.Empirical([1, 2], [-1, 2]),
            () => Distribution.Empirical([], []),
        ];
        foreach (Func<Distribution> make in wrong)
            Assert.That(() => make(), Throws.ArgumentException.With.Message.StartsWith("This distribution needs"));
    }

    static Duration Bound(Distribution law)
    {
        var duration = new Duration(law);
        duration.Bind(Time);
        return duration;
    }

    static double[] Many(Func<long> draw) => [.. Enumerable.Range(0, Draws).Select(_ => Time.ToTime(draw()))];

    static void AssertMean(double[] draws, double expected)
    {
        double mean = draws.Average();
        double error = Math.Sqrt(draws.Average(x => (x - mean) * (x - mean)) / Draws);
        Assert.That(mean, Is.EqualTo(expected).Within(4 * error));
    }
}
