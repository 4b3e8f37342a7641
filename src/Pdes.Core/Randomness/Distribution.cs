using Gaussian = MathNet.Numerics.Distributions.Normal;

namespace Pdes.Modeling;

/// <summary>The law of a duration, in the scenario's unit of time, or of another amount.</summary>
public sealed class Distribution
{
    internal const int MaxErlangPhases = 10_000;
    internal const double MaxCv = 1e4;
    internal const double MinWeibullShape = 0.1;
    internal const double MinGammaShape = 0.01, MaxGammaShape = 1e6;

    Distribution(Family family, double mean, double min = 0, double form = 0, double[]? values = null)
    {
        bool isValid = double.IsFinite(mean) && min >= 0 && mean >= min;
        Require(isValid, "a finite mean that is at least its minimum, itself at least 0");
        Family = mean == min ? Family.Constant : family;
        (Mean, Min, Form) = (mean, min, form);
        Values = values ?? [];
    }

    public double Mean { get; }

    /// <summary>No draw is smaller.</summary>
    public double Min { get; }

    /// <summary>Whether it is an exponential with no shift.</summary>
    public bool IsMemoryless => Family == Family.Exponential && Min == 0;

    /// <summary>Whether the mean of this power of a draw is finite, as the second must be for a variance.</summary>
    public bool HasMoment(int power) => Family != Family.Pareto || Form > power;

    /// <summary>About one in so many draws is among the long ones that make up half of the mean square.</summary>
    public double RarityOfLongDraws => Family switch
    {
        Family.Lognormal => 1 / Gaussian.CDF(0, 1, -2 * Math.Sqrt(PortableMath.Log(1 + Form * Form))),

        // Weighted by its square, an exponential's power is a gamma variate, whose median is its mean less a third.
        Family.Weibull => PortableMath.Exp(2 / Form + 2.0 / 3),
        Family.Hyperexponential when Form > 1 => PortableMath.Exp(2 + 2.0 / 3) * (1 + Form * Form),
        Family.Scalar => RarityOfLaw,
        _ => 1,
    };

    internal RealSampler Reals => field ??= new(this);

    /// <summary>Whether its tail falls more slowly than any exponential's.</summary>
    internal bool HasHeavyTail => Family is Family.Pareto or Family.Lognormal || (Family == Family.Weibull && Form < 1);

    /// <summary>The variance over the square of the mean.</summary>
    internal double SquaredCv => Family switch
    {
        Family.Exponential => Square(1 - Min / Mean),
        Family.Uniform => Square(1 - Min / Mean) / 3,
        Family.Erlang => 1 / Form,
        Family.Hyperexponential or Family.Lognormal or Family.Scalar => Square(Form),
        Family.Pareto => Form > 2 ? 1 / (Form * (Form - 2)) : double.PositiveInfinity,
        Family.Weibull =>
            PortableMath.Exp(PortableMath.LogGamma(1 + 2 / Form) - 2 * PortableMath.LogGamma(1 + 1 / Form)) - 1,
        Family.Empirical => Values.Average(value => Square(value / Mean - 1)),
        _ => 0,
    };

    /// <summary>No draw is larger; null if there is no such bound.</summary>
    internal double? Max => Family switch
    {
        Family.Constant or Family.Uniform => 2 * Mean - Min,
        Family.Empirical => Values.Max(),
        _ => MaxOfLaw,
    };

    internal Family Family { get; }

    /// <summary>The phase count, coefficient of variation or shape, where the law has one.</summary>
    internal double Form { get; }

    internal double[] Values { get; }

    /// <summary>For <see cref="Family.Scalar"/>, whose form is its coefficient of variation.</summary>
    internal Func<TimeScale, ScalarLaw>? LawInTicks { get; private init; }

    double RarityOfLaw { get; init; } = 1;

    double? MaxOfLaw { get; init; }

    public static Distribution Constant(double value) => new(Family.Constant, value, value);

    /// <summary>An exponential shifted by <paramref name="min"/>; <paramref name="mean"/> is the total.</summary>
    public static Distribution Exponential(double mean, double min = 0) => new(Family.Exponential, mean, min);

    public static Distribution Uniform(double min, double max) => new(Family.Uniform, min / 2 + max / 2, min);

    public static Distribution Erlang(int k, double mean)
    {
        Require(k is >= 1 and <= MaxErlangPhases, $"k from 1 to {MaxErlangPhases}");
        return new(Family.Erlang, mean, form: k);
    }

    /// <summary>Two exponential phases with balanced means.</summary>
    public static Distribution Hyperexponential(double mean, double cv)
    {
        Require(cv is >= 1 and <= MaxCv, $"cv from 1 to {MaxCv}");
        return new(Family.Hyperexponential, mean, form: cv);
    }

    public static Distribution Lognormal(double mean, double cv)
    {
        Require(cv is > 0 and <= MaxCv, $"cv above 0 and at most {MaxCv}");
        return new(Family.Lognormal, mean, form: cv);
    }

    public static Distribution Pareto(double mean, double shape)
    {
        Require(shape > 1 && double.IsFinite(shape), "a shape above 1");
        return new(Family.Pareto, mean, mean * ((shape - 1) / shape), shape);
    }

    public static Distribution Weibull(double mean, double shape)
    {
        Require(shape >= MinWeibullShape && double.IsFinite(shape), $"a shape of at least {MinWeibullShape}");
        return new(Family.Weibull, mean, form: shape);
    }

    /// <summary>The density rises in a straight line to <paramref name="mode"/>, and falls in one.</summary>
    public static Distribution Triangular(double min, double mode, double max)
    {
        Require(min <= mode && mode <= max, "a mode from its minimum to its maximum");
        if (min == max) return Constant(min);
        double width = max - min;
        double peak = (mode - min) / width;
        double mean = min + (mode - min) / 3 + width / 3;
        return new(Family.Scalar, mean, min, width / mean * Math.Sqrt((1 - peak * (1 - peak)) / 18))
        {
            LawInTicks = time => new TriangularLaw(width / time.Tick, peak),
            MaxOfLaw = max,
        };
    }

    /// <summary>Its coefficient of variation is 1 over the root of <paramref name="shape"/>.</summary>
    public static Distribution Gamma(double mean, double shape)
    {
        Require(shape is >= MinGammaShape and <= MaxGammaShape, $"a shape from {MinGammaShape} to {MaxGammaShape}");
        return new(Family.Scalar, mean, form: 1 / Math.Sqrt(shape))
        {
            LawInTicks = time => new GammaLaw(shape, mean / time.Tick / shape),

            // Weighted by its square, it has a shape that is greater by 2.
            RarityOfLaw = shape < 1 ? 1 / new GammaLaw(shape, 1).Survival(shape + 2 - 1.0 / 3) : 1,
        };
    }

    /// <summary>
    /// A normal that is drawn again while it is below 0. The arguments are those before that cut, which raises
    /// <see cref="Mean"/>.
    /// </summary>
    public static Distribution Normal(double mean, double sd)
    {
        Require(mean >= 0 && sd >= 0, "a mean and a standard deviation of at least 0");

        // A spread that rounding loses would overflow the draws from the tail.
        if (mean + sd == mean) return Constant(mean);
        (double shift, double variance) = StandardNormal.CutAt(mean / sd);
        double cutMean = mean + sd * shift;
        return new(Family.Scalar, cutMean, form: sd / cutMean * Math.Sqrt(variance))
        {
            LawInTicks = time => new CutNormalLaw(mean, sd, time.Tick),
        };
    }

    /// <summary>Each of <paramref name="values"/> with equal chance.</summary>
    public static Distribution Empirical(IEnumerable<double> values)
    {
        double[] copy = [.. values];
        Require(copy.Length > 0, "at least one value");
        double sum = 0, min = copy[0];
        foreach (double value in copy)
        {
            sum += value;
            min = Math.Min(min, value);
        }

        return new(Family.Empirical, Math.Max(min, sum / copy.Length), min, values: copy);
    }

    /// <summary>Each of <paramref name="values"/> with a chance in proportion to its weight.</summary>
    public static Distribution Empirical(IEnumerable<double> values, IEnumerable<double> weights)
    {
        double[] allValues = [.. values];
        double[] allWeights = [.. weights];
        Require(allValues.Length == allWeights.Length, "one weight for each value");
        bool areValid = allValues.Concat(allWeights).All(number => number is >= 0 and <= double.MaxValue);
        Require(areValid, "finite values and weights of at least 0");
        Require(Array.Exists(allWeights, weight => weight > 0), "a weight above 0");
        var table = new WeightedValues(allValues, allWeights);
        return new(Family.Scalar, table.Mean, table.Min, table.Cv)
        {
            LawInTicks = table.InTicks,
            RarityOfLaw = table.RarityOfLongDraws(),
            MaxOfLaw = table.Max,
        };
    }

    /// <summary>Even between each value and the next. Both lists rise, and the shares end with 1.</summary>
    /// <param name="shares">For each value, the chance of a draw up to it.</param>
    internal static Distribution Interpolated(double[] values, double[] shares)
    {
        var law = new PiecewiseLaw(values, shares);
        return new(Family.Scalar, law.Mean, law.Min, law.Cv) { LawInTicks = law.InTicks, MaxOfLaw = law.Max };
    }

    static double Square(double value) => value * value;

    static void Require(bool holds, string need)
    {
        if (!holds) throw new ArgumentException($"This distribution needs {need}.");
    }
}
