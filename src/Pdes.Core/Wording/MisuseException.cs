using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Pdes.Wording;

/// <summary>A mistake in a model's code that no outcome of a run could put right.</summary>
sealed class MisuseException(string message) : ModelException(message)
{
    public static MisuseException UnmadeTally() => new(
        "it used a tally that was never made. Make it in the model's constructor, with NewTally or NewSampleTally");

    public static MisuseException UnmadeHistogram() => new(
        "it used a histogram that was never made. Make it in the model's constructor, with NewHistogram");

    // Hot code calls these, as the JIT moves a call that only throws out of the way.
    [DoesNotReturn]
    public static void ThrowUnmadeTally() => throw UnmadeTally();

    [DoesNotReturn]
    public static void ThrowNoChoice(int count) =>
        throw new ModelException($"it drew from {count} choices with Random.Next, which needs at least one");

    [DoesNotReturn]
    public static void ThrowUnmadeDuration() => throw new MisuseException(
        "it drew from a Duration that was never made. Read it in the model's constructor, with keys.Duration");

    /// <summary>Returns a share that is fit for a quantile.</summary>
    public static double CheckShare(double share)
    {
        if (share is >= 0 and <= 1) return share;
        FormattableString hint = $". For percentile {share}, write {share / 100:G12}";
        string problem = $"the share of a quantile must be from 0 to 1, but is {share.ToString(Invariant)}";
        throw new MisuseException(share is > 1 and <= 100 ? problem + hint.ToString(Invariant) : problem);
    }

    static CultureInfo Invariant => CultureInfo.InvariantCulture;
}
