using System.Globalization;
using Pdes.Randomness;

namespace Pdes.Modeling;

/// <summary>Converts between the scenario's unit of time and the whole ticks that a run counts in.</summary>
public sealed class TimeScale
{
    /// <summary>The latest end of a run. A few such times can be added without overflow.</summary>
    public const long MaxTicks = 1L << 61;

    /// <summary>Later than any event.</summary>
    internal const long Never = long.MaxValue;

    const int DigitsPerDuration = 6;

    internal TimeScale(double tick) => Tick = tick;

    /// <summary>The length of one tick.</summary>
    public double Tick { get; }

    /// <summary>The nearest whole number of ticks, at most <see cref="MaxTicks"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public long ToTicks(double time) =>
        time / Tick is > 0 and <= 1L << 50 and var ticks ? (long)Math.Round(ticks) : ToUnusualTicks(time);

    long ToUnusualTicks(double time)
    {
        if (!(time >= 0 && double.IsFinite(time)))
            throw new ModelException($"a time must be finite and not negative, but is {time.ToString(CultureInfo.InvariantCulture)}");
        double ticks = time / Tick;
        if (ticks >= MaxTicks) return MaxTicks;

        // Past 2^50 a binary quotient is whole ticks away from the decimal one that the user wrote.
        return ticks > 1L << 50 && Tick is > 1e-20 and < 1e9 ? (long)Math.Round((decimal)time / (decimal)Tick) : (long)Math.Round(ticks);
    }

    public double ToTime(double ticks) => Tick is > 1e-20 and < 1 ? ticks / (double)(1 / (decimal)Tick) : ticks * Tick;

    /// <summary>
    /// The largest power of ten that gives every random duration, and the longest duration, six digits.
    /// Constants and shifts get the digits that they were written with, up to the same six.
    /// </summary>
    internal static TimeScale For(IEnumerable<Distribution> durations)
    {
        int finest = int.MaxValue;
        double longest = 0;
        foreach (Distribution duration in durations)
        {
            longest = Math.Max(longest, duration.Mean);
            if (duration.Min > 0) finest = Math.Min(finest, LastDigit(duration.Min));
            if (duration.Shape != Shape.Constant) finest = Math.Min(finest, FirstDigit(duration.Mean) - DigitsPerDuration);
        }

        return new(PowerOfTen(Math.Min(finest, FirstDigit(longest > 0 ? longest : 1) - DigitsPerDuration)));
    }

    /// <summary>The smallest power of ten under which <paramref name="time"/> fits.</summary>
    internal static double FinestTickFor(double time) => PowerOfTen(FirstDigit(time / MaxTicks) + 1);

    /// <summary>Adds without overflow, so that <see cref="Never"/> stays never.</summary>
    internal static long Add(long time, long delay) => time > Never - delay ? Never : time + delay;

    internal string Format(long ticks) => ToTime(ticks).ToString("G15", CultureInfo.InvariantCulture);

    // Decimal text gives exponents that do not depend on the platform's logarithm.
    static string[] Scientific(double value) => value.ToString($"E{DigitsPerDuration}", CultureInfo.InvariantCulture).Split('E');

    static int FirstDigit(double value) => int.Parse(Scientific(value)[1], CultureInfo.InvariantCulture);

    static int LastDigit(double value) => FirstDigit(value) - (Scientific(value)[0].TrimEnd('0').Length - "0.".Length);

    static double PowerOfTen(int exponent) => double.Parse($"1e{Math.Max(exponent, -300)}", CultureInfo.InvariantCulture);
}
