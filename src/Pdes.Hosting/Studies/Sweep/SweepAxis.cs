using System.Globalization;

namespace Pdes.Hosting.Studies.Sweep;

/// <summary>
/// One <c>--vary KEY=...</c>. Its items are values, or ranges <c>FROM:TO:STEP</c> and <c>FROM:TO:xFACTOR</c>.
/// </summary>
sealed record SweepAxis(string Key, string[] Values)
{
    public static SweepAxis Parse(string text)
    {
        string[] sides = text.Split('=', 2, StringSplitOptions.TrimEntries);
        string[] items = sides.Length == 2 ? [.. Items(sides[1])] : [""];
        string key = sides[0];
        if (key.Length == 0 || items.Contains(""))
            throw new BadInputException($"--vary {text}: it must have the form KEY=A,B,C or KEY=FROM:TO:STEP.");
        return new(key, [.. items.SelectMany(item => Expand(item, text)).Distinct()]);
    }

    /// <summary>Splits at the commas that are not inside a table or a list.</summary>
    static IEnumerable<string> Items(string list)
    {
        int start = 0;
        int depth = 0;
        for (int at = 0; at < list.Length; at++)
        {
            depth += list[at] switch { '{' or '[' => 1, '}' or ']' => -1, _ => 0 };
            if (list[at] != ',' || depth > 0) continue;
            yield return list[start..at].Trim();
            start = at + 1;
        }

        yield return list[start..].Trim();
    }

    static IEnumerable<string> Expand(string item, string text)
    {
        string[] parts = item.Split(':', StringSplitOptions.TrimEntries);
        if (parts is not [var firstText, var lastText, .. { Length: <= 1 } rest]) return [item];
        string unit = Units.InAnyUnit(firstText) is null ? "" : UnitOf(firstText);
        if (Number(firstText, unit) is not { } first) return [item];

        string stepText = rest is [var given] ? given : $"1{unit}";
        bool multiplies = stepText is ['x' or 'X' or '*', ..];
        decimal? stepOrFactor = multiplies ? Number(stepText[1..], unit: "") : Number(stepText, unit);
        if (Number(lastText, unit) is { } last && stepOrFactor is { } step)
        {
            bool rises = multiplies ? step > 1 && first > 0 : step > 0;
            if (rises && first <= last) return Steps(first, last, step, multiplies).Select(value => value + unit);
        }

        throw new BadInputException($"--vary {text}: '{item}' must rise from FROM to TO, "
            + "by a STEP above 0 or as xFACTOR with a factor above 1. Its parts must all have the same unit.");
    }

    static string UnitOf(string value) => value[Units.DigitsEnd(value)..].TrimStart('.', ' ');

    /// <summary>In decimal, so that ten steps of 0.1 end on 1.</summary>
    static List<string> Steps(decimal first, decimal last, decimal step, bool multiplies)
    {
        var values = new List<string>();
        for (decimal value = first; value <= last; value = multiplies ? value * step : value + step)
        {
            SweepPlan.CheckCount(values.Count + 1);
            values.Add(value.ToString("0.############################", CultureInfo.InvariantCulture));

            // The next product could overflow.
            if (multiplies && value > last / step) break;
        }

        return values;
    }

    /// <summary>Null unless the text is a number and that unit.</summary>
    static decimal? Number(string text, string unit)
    {
        if (!text.EndsWith(unit, StringComparison.Ordinal)) return null;
        string digits = text[..^unit.Length];
        bool isNumber = decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value);
        return isNumber && Math.Abs(value) < 1e25m ? value : null;
    }
}
