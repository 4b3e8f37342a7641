using System.Text.RegularExpressions;

namespace Pdes.Scenarios;

/// <summary>What a number stands for, and so which units it may be written with.</summary>
enum Quantity
{
    Time,
    Bytes,
    BitRate,

    /// <summary>Such as litres or money, which are written with no unit.</summary>
    Plain,
}

/// <summary>Amounts of data such as "64kB", and rates such as "10Gbps".</summary>
static partial class DataUnits
{
    const string Prefixes = "kmgt";

    /// <summary>The bytes, or bits a second, in one of the unit. Null if it is no unit of that quantity.</summary>
    public static decimal? SizeOf(ReadOnlySpan<char> unit, Quantity quantity)
    {
        Match parts = Unit().Match(unit.Trim().ToString());
        bool isRate = quantity == Quantity.BitRate;
        if (!parts.Success || parts.Groups["bits"].Success != isRate || parts.Groups["rate"].Success != isRate)
            return null;
        string prefix = parts.Groups["prefix"].Value.ToLowerInvariant();
        int power = prefix.Length == 0 ? 0 : 1 + Prefixes.IndexOf(prefix[0], StringComparison.Ordinal);
        return (decimal)Math.Pow(prefix.Length == 2 ? 1024 : 1000, power);
    }

    /// <summary>Null unless the text is a number and a unit of that quantity.</summary>
    public static double? Parse(string text, Quantity quantity)
    {
        int digitsEnd = Units.DigitsEnd(text);
        if (SizeOf(text.AsSpan(digitsEnd), quantity) is not { } unit) return null;
        return Decimals.Parse(text.AsSpan(0, digitsEnd)) is { } count && Units.Times(count, unit) is { } product
            ? Decimals.ToDouble(product)
            : null;
    }

    /// <summary>Why a text is not of that quantity, in words that follow it.</summary>
    public static string Objection(ReadOnlySpan<char> text, Quantity quantity)
    {
        Match parts = Unit().Match(text[Units.DigitsEnd(text)..].Trim().ToString());
        bool isInBits = parts.Groups["bits"].Success;
        return (quantity, parts.Success, isInBits, IsRate: parts.Groups["rate"].Success) switch
        {
            (Quantity.Bytes, true, true, false) =>
                "is in bits, as a small b says. Amounts are in bytes, with a capital B, as in \"64kB\"",
            (Quantity.Bytes, _, _, _) => "is not an amount of bytes, such as 1500, \"64kB\" or \"64KiB\"",
            (_, true, false, true) =>
                "is in bytes a second, as a capital B says. Rates are in bits, with a small b, as in \"10Gbps\"",
            _ => "is not a rate in bits a second, such as 1e9 or \"10Gbps\"",
        };
    }

    [GeneratedRegex("^(?<prefix>(?i:[kmgt]i?))?(?:(?<bits>b|(?i:bits?))|B|(?i:bytes?))(?<rate>(?i:ps|/s|/sec))?$")]
    private static partial Regex Unit();
}
