using System.Globalization;

namespace Pdes.Modeling;

/// <summary>Converts between the scenario's unit of time and the whole ticks that a run counts in.</summary>
public sealed class TimeScale
{
    /// <summary>The latest end of a run. A few such times can be added without overflow.</summary>
    public const long MaxTicks = 1L << 61;

    /// <summary>Later than any event.</summary>
    internal const long Never = long.MaxValue;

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
        {
            string shown = time.ToString(CultureInfo.InvariantCulture);
            throw new ModelException($"a time must be finite and not negative, but is {shown}");
        }

        double ticks = time / Tick;
        if (ticks >= MaxTicks) return MaxTicks;

        // Past 2^50 a binary quotient is whole ticks away from the decimal one that the user wrote.
        if (ticks > 1L << 50 && Tick is > 1e-20 and < 1e9) return (long)Math.Round((decimal)time / (decimal)Tick);
        return (long)Math.Round(ticks);
    }

    public double ToTime(double ticks) => Tick is > 1e-20 and < 1 ? ticks / (double)(1 / (decimal)Tick) : ticks * Tick;

    /// <summary>Adds without overflow, so that <see cref="Never"/> stays never.</summary>
    internal static long Add(long time, long delay) => time > Never - delay ? Never : time + delay;

    internal string Format(long ticks) => ToTime(ticks).ToString("G15", CultureInfo.InvariantCulture);
}
