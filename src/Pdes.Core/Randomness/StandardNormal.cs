namespace Pdes.Randomness;

/// <summary>The normal law of mean 0 and variance 1, the same on every host.</summary>
static class StandardNormal
{
    // Beyond this, less than 1e-18 of the law is left.
    const double Far = 9;

    /// <summary>By Box and Muller's method.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Draw(Ziggurat ziggurat, ref RandomStream random)
    {
        double sine = PortableMath.Sin<OneLane>((random.NextDouble() - 0.5) * Math.PI).Value;
        return Math.Sqrt(2 * ziggurat.Draw(random.NextCounter())) * sine;
    }

    [MethodImpl(AggressiveOptimization)]
    public static double DrawBeyond(double least, Ziggurat ziggurat, ref RandomStream random)
    {
        while (least > 0.6)
        {
            // Marsaglia's method for the tail.
            double far = Math.Sqrt(least * least + 2 * ziggurat.Draw(random.NextCounter()));
            if (random.NextDouble() * far <= least) return far;
        }

        while (true)
        {
            double normal = Draw(ziggurat, ref random);
            if (normal > least) return normal;
        }
    }

    /// <summary>Börjesson and Sundberg's approximation, good to two or three digits.</summary>
    public static double Survival(double z)
    {
        double beyond = Density(z) / (0.661 * Math.Abs(z) + 0.339 * Math.Sqrt(z * z + 5.51));
        return z >= 0 ? beyond : 1 - beyond;
    }

    /// <summary>The mean and variance of what is left when all below -<paramref name="depth"/> is cut off.</summary>
    public static (double Mean, double Variance) CutAt(double depth)
    {
        if (depth > Far) return (0, 1);

        // The chance between 0 and z is the density times z + z^3 / 3 + z^5 / 15 + ...
        double sum = 0;
        double term = depth;
        for (int odd = 3; sum + term > sum; odd += 2)
        {
            sum += term;
            term *= depth * depth / odd;
        }

        double mean = Density(depth) / (0.5 + Density(depth) * sum);
        return (mean, 1 - mean * (depth + mean));
    }

    static double Density(double z) => PortableMath.Exp(-(z * z / 2)) / Math.Sqrt(Math.Tau);
}
