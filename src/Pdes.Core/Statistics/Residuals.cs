namespace Pdes.Statistics;

/// <summary>What each batch adds to a ratio's error. They sum to 0.</summary>
sealed class Residuals
{
    readonly double[] errors;
    readonly double squares;

    public Residuals(double[] errors)
    {
        this.errors = errors;
        foreach (double error in errors) squares += error * error;
    }

    public int Count => errors.Length;

    /// <summary>If the batches are independent.</summary>
    public double StandardError => Math.Sqrt(squares * Count / (Count - 1));

    /// <summary>Of each batch with the next, less what taking out their mean alone would give.</summary>
    public double Correlation
    {
        get
        {
            double products = 0;
            for (int batch = 1; batch < Count; batch++) products += errors[batch - 1] * errors[batch];
            return squares == 0 ? 0 : products / squares + 1.0 / Count;
        }
    }

    public double Skewness
    {
        get
        {
            double deviation = Math.Sqrt(squares / (Count - 1));
            double cubes = 0;
            foreach (double error in errors) cubes += error / deviation * (error / deviation) * (error / deviation);
            return squares == 0 || Count < 3 ? 0 : Count * cubes / ((Count - 1.0) * (Count - 2.0));
        }
    }

    /// <summary>How much of the spread lies in the first eighth of the batches.</summary>
    public double ShareOfStart
    {
        get
        {
            double early = 0;
            foreach (double error in errors.AsSpan(0, Count / 8)) early += error * error;
            return early / squares;
        }
    }

    public static Residuals OfRatio(ReadOnlySpan<double> numerators, ReadOnlySpan<double> denominators)
    {
        double whole = Sum(denominators);
        double ratio = Sum(numerators) / whole;
        double[] errors = new double[numerators.Length];
        for (int batch = 0; batch < errors.Length; batch++)
            errors[batch] = (numerators[batch] - ratio * denominators[batch]) / whole;
        return new(errors);
    }

    /// <summary>Half as many batches, twice as long.</summary>
    public Residuals Merged()
    {
        double[] merged = new double[Count / 2];
        for (int batch = 0; batch < Count; batch++) merged[Math.Min(batch / 2, merged.Length - 1)] += errors[batch];
        return new(merged);
    }

    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values) sum += value;
        return sum;
    }
}
