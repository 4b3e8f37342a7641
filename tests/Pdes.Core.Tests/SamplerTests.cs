using MathNet.Numerics.Distributions;
using Pdes.Randomness;
using Pdes.TimeParallel;

namespace Pdes.Core.Tests;

public sealed class SamplerTests
{
    const int Draws = 200_003;
    static readonly TimeScale Time = new(1e-6);

    static readonly Dictionary<string, (Distribution Law, Func<double, double> Cdf)> Laws = new()
    {
        ["exponential"] = (Distribution.Exponential(2, min: 0.5), x => Exponential.CDF(1 / 1.5, x - 0.5)),
        ["uniform"] = (Distribution.Uniform(1, 4), x => (x - 1) / 3),
        ["erlang"] = (Distribution.Erlang(3, 2), x => Gamma.CDF(3, 1.5, x)),

        // With cv^2 = 4 the slow phase has chance p = (1 - sqrt(3/5)) / 2 and rate 2p / mean.
        ["hyperexponential"] = (
            Distribution.Hyperexponential(2, 2),
            x => 1 - 0.1127016654 * Math.Exp(-0.1127016654 * x) - 0.8872983346 * Math.Exp(-0.8872983346 * x)),
        ["lognormal"] = (Distribution.Lognormal(2, 1.5), LogNormal.WithMeanVariance(2, 9).CumulativeDistribution),
        ["pareto"] = (Distribution.Pareto(2, 3.5), x => 1 - Math.Pow(2 * 2.5 / 3.5 / x, 3.5)),
        ["weibull"] = (Distribution.Weibull(2, 0.5), x => Weibull.CDF(0.5, 1, x)),
        ["triangular"] = (Distribution.Triangular(1, 2, 6), x => Triangular.CDF(1, 6, 2, x)),
        ["falling triangular"] = (Distribution.Triangular(0, 0, 5), x => 1 - Math.Pow(1 - x / 5, 2)),
        ["rising triangular"] = (Distribution.Triangular(0, 5, 5), x => x * x / 25),
        ["gamma"] = (Distribution.Gamma(2, 2.5), x => Gamma.CDF(2.5, 1.25, x)),
        ["falling gamma"] = (Distribution.Gamma(1.5, 0.6), x => Gamma.CDF(0.6, 0.4, x)),
        ["normal"] = (Distribution.Normal(1, 2), x => 1 - Normal.CDF(-1, 2, -x) / Normal.CDF(-1, 2, 0)),
    };

    static IEnumerable<string> LawNames => Laws.Keys;

    static IEnumerable<Distribution> AllShapes =>
    [
        .. Laws.Values.Select(entry => entry.Law), Distribution.Constant(0.29), Distribution.Empirical([1, 2, 7]),
        Distribution.Pareto(1e9, 1.01), Distribution.Exponential(1e12), Distribution.Weibull(1, 0.1),
        Distribution.Gamma(1e12, 0.01), Distribution.Empirical([1, 2, 7], [5, 0, 1]),
    ];

    [Test]
    public void SplitMix_gives_the_published_first_outputs() => Assert.That(
        Enumerable.Range(1, 3).Select(n => SplitMix.Mix((ulong)n * SplitMix.Gamma)),
        Is.EqualTo(new ulong[] { 0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f }));

    [Test]
    [Category("Wide")]
    public void A_duration_that_has_lasted_follows_the_tail_of_its_law(
        [ValueSource(nameof(LawNames))] string name, [Values(0.1, 1.7, 3.9)] double age)
    {
        (Distribution law, Func<double, double> cdf) = Laws[name];
        var duration = new Duration(law);
        duration.Bind(Time);
        var random = new RandomStream(7, 0);
        double[] draws = new double[Draws];
        foreach (ref double draw in draws.AsSpan())
            draw = Time.ToTime(random.SampleBeyond(duration, Time.ToTicks(age)));
        Array.Sort(draws);

        double before = Math.Max(0, cdf(age));
        double kolmogorov =
            draws.Select((x, i) => Math.Abs((cdf(x) - before) / (1 - before) - (i + 0.5) / Draws)).Max();
        Assert.That(draws[0], Is.GreaterThan(age));
        Assert.That(kolmogorov * Math.Sqrt(Draws), Is.LessThan(1.95));
    }

    [Test]
    [Category("Wide")]
    public void Draws_follow_their_law([ValueSource(nameof(LawNames))] string name, [Values] bool inBulk)
    {
        (Distribution law, Func<double, double> cdf) = Laws[name];
        var drawn = inBulk ? Fill<OneLane>(law) : OneByOne(new Sampler(law, Time).Draw);
        double[] draws = [.. drawn.Select(ticks => Time.ToTime(ticks)).Order()];
        double mean = draws.Average(), error = Math.Sqrt(draws.Average(x => (x - mean) * (x - mean)) / Draws);
        double kolmogorov = draws.Select((x, i) => Math.Abs(cdf(x) - (i + 0.5) / Draws)).Max();
        Assert.That(mean, Is.EqualTo(law.Mean).Within(4 * error));
        double scaled = kolmogorov * Math.Sqrt(Draws);
        Assert.That(scaled, Is.LessThan(1.95), "beyond the 0.1% point of the Kolmogorov distribution");
    }

    [Test]
    public void The_ziggurat_fills_equally_likely_bins_and_the_far_tail_evenly()
    {
        const int Count = 20_000_000, Bins = 2000;
        var ziggurat = new Ziggurat();
        double[] seen = new double[Bins];
        int beyondTen = 0;
        for (ulong n = 0; n < Count; n++)
        {
            double x = ziggurat.Draw(n * SplitMix.Gamma);
            seen[(int)((1 - Math.Exp(-x)) * Bins)]++;
            if (x > 10) beyondTen++;
        }

        double chiSquared = seen.Sum(count => Math.Pow(count - Count / Bins, 2)) / (Count / Bins);
        Assert.That(ChiSquared.CDF(Bins - 1, chiSquared), Is.InRange(0.001, 0.999));
        Assert.That(beyondTen, Is.EqualTo(Count * Math.Exp(-10)).Within(4 * Math.Sqrt(Count * Math.Exp(-10))));
    }

    [Test]
    public void Empirical_draws_each_value_equally_often()
    {
        var shares = Fill<OneLane>(Distribution.Empirical([1, 2, 7]))
            .CountBy(ticks => ticks)
            .OrderBy(pair => pair.Key)
            .Select(pair => (double)pair.Value / Draws);
        Assert.That(shares, Is.EqualTo(new[] { 1 / 3.0, 1 / 3.0, 1 / 3.0 }).Within(0.005));
    }

    [TestCaseSource(nameof(AllShapes))]
    public void Every_vector_width_gives_the_same_draws(Distribution law)
    {
        long[] oneByOne = OneByOne(new Sampler(law, Time).OneOfMany);
        Assert.That(Fill<OneLane>(law).SequenceEqual(oneByOne));
        Assert.That(Fill<FourLanes>(law).SequenceEqual(oneByOne));
        Assert.That(Fill<EightLanes>(law).SequenceEqual(oneByOne));
    }

    [Test]
    public void The_generators_extreme_outputs_give_draws_in_range(
        [ValueSource(nameof(AllShapes))] Distribution law, [Values(0UL, ulong.MaxValue)] ulong output)
    {
        ulong counter = Unmix(output);
        Assert.That(SplitMix.Mix(counter), Is.EqualTo(output));
        Assert.That(OneLane.Uniform(counter).Value, Is.GreaterThan(0).And.LessThan(1));
        long[] draws = [new Sampler(law, Time).Draw(counter), new Sampler(law, Time).OneOfMany(counter)];
        Assert.That(draws, Is.All.InRange(Time.ToTicks(law.Min), TimeScale.MaxTicks + 512));
    }

    [Test]
    public void Portable_functions_agree_with_the_platform()
    {
        var random = new Random(1);
        for (int i = 0; i < 5000; i++)
        {
            double x = Math.Exp(80 * random.NextDouble() - 40);
            double angle = Math.PI * (random.NextDouble() - 0.5);
            double shape = 1 + 10 * random.NextDouble();
            Assert.That(PortableMath.Log(x), Is.EqualTo(Math.Log(x)).Within(1e-9).Percent);
            Assert.That(PortableMath.Exp(Math.Log(x)), Is.EqualTo(x).Within(1e-9).Percent);
            Assert.That(PortableMath.Sin<OneLane>(angle).Value, Is.EqualTo(Math.Sin(angle)).Within(1e-12));
            double logGamma = MathNet.Numerics.SpecialFunctions.GammaLn(shape);
            Assert.That(PortableMath.LogGamma(shape), Is.EqualTo(logGamma).Within(1e-10));
        }
    }

    [TestCaseSource(nameof(AllShapes))]
    public void A_sequence_sums_any_stretch_in_either_direction(Distribution law)
    {
        var duration = new Duration(law);
        duration.Bind(Time);
        var sequence = new RandomSequence(duration, new RandomStream(seed: 3, number: 4));
        Int128 expected = Enumerable.Range(17, 3000 - 17).Aggregate(Int128.Zero, (sum, index) => sum + sequence[index]);
        Assert.That((sequence.Sum(17, 3000), sequence.Sum(3000, 17)), Is.EqualTo((expected, -expected)));
    }

    static long[] OneByOne(Func<ulong, long> draw) =>
        [.. Enumerable.Range(0, Draws).Select(n => draw(12345 + (ulong)n * SplitMix.Gamma))];

    static long[] Fill<T>(Distribution law) where T : struct, ILanes<T>
    {
        long[] ticks = new long[Draws];
        new Sampler(law, Time).Fill<T>(12345, ticks);
        return ticks;
    }

    static ulong Unmix(ulong z)
    {
        z = (z ^ (z >> 31) ^ (z >> 62)) * Inverse(SplitMix.SecondMultiplier);
        z = (z ^ (z >> 27) ^ (z >> 54)) * Inverse(SplitMix.FirstMultiplier);
        return z ^ (z >> 30) ^ (z >> 60);

        static ulong Inverse(ulong odd) =>
            Enumerable.Range(0, 6).Aggregate(odd, (guess, _) => guess * (2 - odd * guess));
    }
}
