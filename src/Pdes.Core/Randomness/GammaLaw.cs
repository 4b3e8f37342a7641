namespace Pdes.Randomness;

/// <summary>
/// The gamma law. Every draw is by rejection, so none is approximate, and at any shape and age a few tries are enough.
/// </summary>
sealed class GammaLaw(double shape, double scale) : ScalarLaw
{
    const double Tolerance = 1e-10, LeastExponent = -700;

    readonly Ziggurat ziggurat = new();
    readonly double logGamma = PortableMath.LogGamma(shape);

    [MethodImpl(AggressiveOptimization)]
    public override double Draw(ref RandomStream random)
    {
        if (shape >= 1) return scale * Standard(shape, ref random);

        // A uniform to the power 1 / shape takes one off the shape.
        double larger = Standard(shape + 1, ref random);
        return scale * larger * PortableMath.Exp(-Unit(ref random) / shape);
    }

    [MethodImpl(AggressiveOptimization)]
    public override double DrawBeyond(double passed, ref RandomStream random)
    {
        double least = passed / scale;
        if (least == 0) return Draw(ref random);
        if (shape < 1) return scale * FallingBeyond(least, ref random);
        if (least > shape - 1 + Math.Sqrt(shape)) return scale * FarBeyond(least, ref random);
        while (true)
        {
            double x = Standard(shape, ref random);
            if (x > least) return scale * x;
        }
    }

    /// <summary>The incomplete gamma function, by its series up to the mean and its continued fraction after.</summary>
    public override double Survival(double length)
    {
        double x = length / scale;
        if (x == 0) return 1;
        bool isEarly = x < shape + 1;
        double exponent = shape * PortableMath.Log(x) - x - logGamma;
        if (exponent < LeastExponent) return isEarly ? 1 : 0;
        double factor = PortableMath.Exp(exponent);
        return isEarly ? 1 - factor * Series(x) : factor / ContinuedFraction(x);
    }

    /// <summary>Marsaglia and Tsang's method, for an order of at least 1.</summary>
    [MethodImpl(AggressiveOptimization)]
    double Standard(double order, ref RandomStream random)
    {
        double centre = order - 1.0 / 3;
        double spread = 1 / Math.Sqrt(9 * centre);
        while (true)
        {
            double z = StandardNormal.Draw(ziggurat, ref random);
            double root = 1 + spread * z;
            if (root <= 0) continue;
            double cube = root * root * root;
            double square = z * z;
            double uniform = random.NextDouble();
            bool isKept = uniform < 1 - 0.0331 * square * square
                || PortableMath.Log(uniform) < square / 2 + centre * (1 - cube + PortableMath.Log(cube));
            if (isKept) return centre * cube;
        }
    }

    /// <summary>Past the mode, the density lies under the exponential that touches it.</summary>
    [MethodImpl(AggressiveOptimization)]
    double FarBeyond(double least, ref RandomStream random)
    {
        while (true)
        {
            double growth = Unit(ref random) / (least - (shape - 1));
            if (Unit(ref random) >= (shape - 1) * (growth - PortableMath.Log(1 + growth))) return least * (1 + growth);
        }
    }

    /// <summary>For a shape below 1, the density lies under x^(shape - 1) up to 1, and under e^-x after.</summary>
    [MethodImpl(AggressiveOptimization)]
    double FallingBeyond(double least, ref RandomStream random)
    {
        double knee = Math.Max(1, least);
        double powerLeft = least < 1 ? 1 - PortableMath.Exp(shape * PortableMath.Log(least)) : 0;
        double chanceOfNear = powerLeft / (powerLeft + shape / Math.E);
        while (true)
        {
            if (random.NextDouble() < chanceOfNear)
            {
                double near = PortableMath.Exp(PortableMath.Log(1 - powerLeft * random.NextDouble()) / shape);
                if (Unit(ref random) >= near) return near;
            }
            else
            {
                double far = knee + Unit(ref random);
                if (Unit(ref random) >= (1 - shape) * PortableMath.Log(far / knee)) return far;
            }
        }
    }

    double Series(double x)
    {
        double term = 1 / shape;
        double sum = term;
        for (int n = 1; term > Tolerance * sum; n++)
        {
            term *= x / (shape + n);
            sum += term;
        }

        return sum;
    }

    /// <summary>Legendre's, by Lentz's method.</summary>
    double ContinuedFraction(double x)
    {
        double value = x + 1 - shape;
        double upper = value;
        double lower = 0;
        double change = 0;
        for (int n = 1; Math.Abs(change - 1) > Tolerance; n++)
        {
            double numerator = n * (shape - n);
            double denominator = x + 1 - shape + 2 * n;
            lower = 1 / (denominator + numerator * lower);
            upper = denominator + numerator / upper;
            change = upper * lower;
            value *= change;
        }

        return value;
    }

    [MethodImpl(AggressiveInlining)]
    double Unit(ref RandomStream random) => ziggurat.Draw(random.NextCounter());
}
