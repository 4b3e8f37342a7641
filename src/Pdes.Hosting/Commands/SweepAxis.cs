using System.Globalization;

namespace Pdes.Hosting.Commands;

/// <summary>One <c>--vary KEY=...</c>. Its items are values, or ranges <c>FROM:TO:STEP</c> and <c>FROM:TO:xFACTOR</c>.</summary>
sealed record SweepAxis(string Key, string[] Values)
{
    const int MostPoints = 100_000;

    /// <summary>The assignments of every point, with the last axis changing fastest.</summary>
    /// <exception cref="BadInputException">With a message for the user.</exception>
    public static string[][] Points(SweepAxis[] axes)
    {
        if (axes.Aggregate(1.0, (count, axis) => count * axis.Values.Length) > MostPoints) throw TooMany();
        if (axes.CountBy(axis => axis.Key, StringComparer.OrdinalIgnoreCase).FirstOrDefault(key => key.Value > 1).Key is { } twice) throw new BadInputException($"--vary names {twice} twice.");
        return axes.Aggregate((string[][])[[]], (points, axis) => [.. from point in points from value in axis.Values select (string[])[.. point, $"{axis.Key}={value}"]]);
    }

    public static SweepAxis Parse(string text)
    {
        string[] sides = text.Split('=', 2, StringSplitOptions.TrimEntries);
        string[] items = sides.Length == 2 ? [.. Items(sides[1])] : [""];
        if (sides[0].Length == 0 || items.Contains("")) throw new BadInputException($"--vary {text}: it must have the form KEY=A,B,C or KEY=FROM:TO:STEP.");
        return new(sides[0], [.. items.SelectMany(item => Expand(item, text)).Distinct()]);
    }

    /// <summary>Splits at the commas that are not inside a table or a list.</summary>
    static IEnumerable<string> Items(string list)
    {
        for (int at = 0, start = 0, depth = 0; at <= list.Length; at++)
        {
            if (at < list.Length) depth += list[at] switch { '{' or '[' => 1, '}' or ']' => -1, _ => 0 };
            if (at < list.Length && (list[at] != ',' || depth > 0)) continue;
            yield return list[start..at].Trim();
            start = at + 1;
        }
    }

    static List<string> Expand(string item, string text)
    {
        string[] parts = item.Split(':', StringSplitOptions.TrimEntries);
        if (parts.Length is not (2 or 3) || Number(parts[0]) is not { } value) return [item];
        bool multiplies = parts is [_, _, ['x' or 'X' or '*', ..]];
        decimal? step = parts.Length == 2 ? 1 : Number(multiplies ? parts[2][1..] : parts[2]);
        if (Number(parts[1]) is not { } last || last < value || !(multiplies ? step > 1 && value > 0 : step > 0))
            throw new BadInputException($"--vary {text}: '{item}' must rise from FROM to TO, by a STEP above 0 or as xFACTOR with a factor above 1.");

        // In decimal, so that ten steps of 0.1 end on 1.
        var values = new List<string>();
        for (; value <= last; value = !multiplies ? value + step!.Value : value > last / step ? last + 1 : value * step!.Value)
            values.Add(values.Count < MostPoints ? value.ToString("0.############################", CultureInfo.InvariantCulture) : throw TooMany());
        return values;
    }

    static decimal? Number(string text) => decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) && Math.Abs(value) < 1e25m ? value : null;

    static BadInputException TooMany() => new($"--vary gives more than the limit of {MostPoints} points.");
}
