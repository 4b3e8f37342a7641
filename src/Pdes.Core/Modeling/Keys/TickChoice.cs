using System.Globalization;

namespace Pdes.Modeling;

/// <summary>Chooses the tick for a scenario that gives none.</summary>
static class TickChoice
{
    const int DigitsPerDuration = 6, DigitsOfShortest = 4;

    /// <summary>
    /// The largest power of ten that gives every random duration, and the longest duration, six digits.
    /// Constants and shifts get the digits that they were written with, up to the same six.
    /// </summary>
    /// <param name="shortest">A time that the model works out itself, which gets four digits.</param>
    public static TimeScale For(IEnumerable<Distribution> durations, double? shortest = null)
    {
        int finest = shortest > 0 ? FirstDigit(shortest.Value) - DigitsOfShortest : int.MaxValue;
        double longest = 0;
        foreach (Distribution duration in durations)
        {
            longest = Math.Max(longest, duration.Mean);
            if (duration.Min > 0) finest = Math.Min(finest, LastDigit(duration.Min));
            if (duration.Family != Family.Constant) finest = Math.Min(finest, SixthDigit(duration.Mean));
        }

        return new(PowerOfTen(Math.Min(finest, SixthDigit(longest > 0 ? longest : 1))));
    }

    /// <summary>The smallest power of ten under which <paramref name="time"/> fits.</summary>
    public static double FinestFor(double time) => PowerOfTen(FirstDigit(time / TimeScale.MaxTicks) + 1);

    // Decimal text gives exponents that do not depend on the platform's logarithm.
    static string[] Scientific(double value) =>
        value.ToString($"E{DigitsPerDuration}", CultureInfo.InvariantCulture).Split('E');

    static int FirstDigit(double value) => int.Parse(Scientific(value)[1], CultureInfo.InvariantCulture);

    static int SixthDigit(double value) => FirstDigit(value) - DigitsPerDuration;

    static int LastDigit(double value) => FirstDigit(value) - (Scientific(value)[0].TrimEnd('0').Length - "0.".Length);

    static double PowerOfTen(int exponent) =>
        double.Parse($"1e{Math.Max(exponent, -300)}", CultureInfo.InvariantCulture);
}
