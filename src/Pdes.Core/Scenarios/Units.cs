using System.Globalization;

namespace Pdes.Scenarios;

/// <summary>Times written with a unit, such as "2.83us". Where a scenario uses any, its plain numbers are seconds.</summary>
static class Units
{
    public const string Known = "ps, ns, us, ms, s, min, h or d";

    /// <summary>A plain number as it stands, or one with a unit in seconds. Null for any other text.</summary>
    public static double? NumberOrSeconds(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : Seconds(text);

    /// <summary>Null if the text is not a number and a unit.</summary>
    public static double? Seconds(string text)
    {
        text = text.Trim();
        int digitsEnd = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        decimal? unit = text[digitsEnd..].Trim().ToLowerInvariant() switch
        {
            "ps" => 1e-12m,
            "ns" => 1e-9m,
            "us" or "µs" or "μs" => 1e-6m,
            "ms" => 1e-3m,
            "s" or "sec" => 1,
            "min" => 60,
            "h" => 3600,
            "d" => 86_400,
            _ => null,
        };

        // In decimal, so that "2.83us" is the very number that 2.83e-6 is.
        return unit is { } scale && decimal.TryParse(text[..digitsEnd], NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) && Math.Abs(number) < 1e20m
            ? double.Parse((number * scale).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;
    }
}
