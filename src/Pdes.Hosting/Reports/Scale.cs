using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>The unit in which some figures are shown together.</summary>
/// <param name="Size">What the unit is worth in the figures as they are saved.</param>
/// <param name="Name">Empty for plain numbers.</param>
sealed record Scale(double Size, string Name)
{
    public static readonly Scale Plain = new(1, "");

    string Suffix => Name.Length == 0 ? "" : $" {Name}";

    public string Text(double? value) => value is null ? Number(null) : Number(value / Size) + Suffix;

    public string IntervalText(double? low, double? high, bool? isTrusted) =>
        Interval(low / Size, high / Size, isTrusted, Suffix);

    /// <summary>For an axis or a column.</summary>
    public string Label(string what) => Name.Length == 0 ? what : $"{what} ({Name})";
}
