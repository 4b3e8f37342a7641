using System.Globalization;

namespace Pdes.Hosting.Reports;

/// <summary>
/// An estimate for a reader in a hurry: in its unit, and with only the digits that its interval bears.
/// </summary>
sealed class Rounded
{
    // Smaller chances are easier to read with an exponent.
    const double LeastPercentage = 1e-3;
    const int DigitsWithoutInterval = 7, DigitsOfBareChange = 3;

    readonly Estimate estimate;
    readonly double size;
    readonly string suffix;
    readonly bool isSmallShare;

    // The power of ten of the last digit that is shown.
    readonly int last;

    /// <param name="metric">Its name, which tells a share.</param>
    /// <param name="isChange">Whether it is a difference, which for a share is in percentage points.</param>
    public Rounded(string metric, Estimate estimate, bool isTime, TimeFormat times, bool isChange = false)
    {
        this.estimate = estimate;
        double greatest = new[] { estimate.Value, estimate.Low, estimate.High }.Max(end => Math.Abs(end ?? 0));
        Scale scale = isTime ? times.ScaleFor(estimate.Value is null or 0 ? greatest : estimate.Value) : Scale.Plain;
        if (NameRules.IsBitRate(metric)) scale = Scale.OfBitRate(greatest);
        isSmallShare = NameRules.IsPercentage(metric) && greatest is > 0 and < LeastPercentage;
        (size, suffix) = NameRules.IsPercentage(metric) && !isSmallShare
            ? (0.01, isChange ? " points" : "%")
            : (scale.Size, scale.Name.Length == 0 ? "" : $" {scale.Name}");

        // A reach such as 0.14 needs its second digit, or it would seem to be 0.1.
        double reach = (estimate.High - estimate.Low).GetValueOrDefault() / 2 / size;
        int digits = isChange && estimate.Low is null ? DigitsOfBareChange : DigitsWithoutInterval;
        double finest = greatest / size / Math.Pow(10, digits - 1);
        last = greatest == 0 ? 0 : (int)Math.Floor(Math.Log10(reach > finest ? reach / 2 : Math.Min(1, finest)));
        HasInterval = estimate is { Low: not null, High: not null };
    }

    public bool HasInterval { get; }

    public string Value => estimate.Value is { } value ? Digits(value, Math.Round) + suffix : "-";

    /// <summary>It is rounded outwards. Empty if there is none.</summary>
    public string Interval => estimate is { Low: { } low, High: { } high }
        ? $"{Digits(low, Math.Floor)} to {Digits(high, Math.Ceiling)}{suffix}"
        : "";

    public override string ToString() => HasInterval ? $"{Value} ({Interval})" : Value;

    string Digits(double value, Func<double, double> toWhole)
    {
        double unit = Math.Pow(10, last);
        double rounded = toWhole(Math.Round(value / size / unit, 6)) * unit + 0.0;
        bool isPlain = (last >= -6 || (!HasInterval && Math.Abs(rounded) >= 1e-3)) && Math.Abs(rounded) < 1e12;
        if (!isPlain || isSmallShare) return Numerals.Number(rounded);
        return rounded.ToString(HasInterval ? $"N{Math.Max(0, -last)}" : "#,0.#########", CultureInfo.InvariantCulture);
    }
}
