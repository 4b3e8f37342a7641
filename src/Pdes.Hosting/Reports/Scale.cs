using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>The unit in which some figures are shown together.</summary>
/// <param name="Size">What the unit is worth in the figures as they are saved.</param>
/// <param name="Name">Empty for plain numbers.</param>
sealed record Scale(double Size, string Name)
{
    public static readonly Scale Plain = new(1, ""), Percent = new(0.01, "%");

    static readonly Scale[] BitRates = [new(1e9, "Gbps"), new(1e6, "Mbps"), new(1e3, "kbps"), new(1, "bps")];

    public static Scale OfBitRate(double rate) => Array.Find(BitRates, scale => scale.Size <= rate) ?? BitRates[^1];

    string Suffix => Name.Length == 0 ? "" : $" {Name}";

    public string Text(double? value) => value is null ? Number(null) : Number(value / Size) + Suffix;

    public string IntervalText(double? low, double? high, bool? isTrusted) =>
        Interval(low / Size, high / Size, isTrusted, Suffix);

    /// <summary>For an axis or a column.</summary>
    public string Label(string what) => Name.Length == 0 ? what : $"{what} ({Name})";
}
