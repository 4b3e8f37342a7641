using System.Globalization;

namespace Pdes.Hosting.Studies.Optimize;

/// <summary>A key whose whole value the search may choose, and what each unit of it costs.</summary>
sealed record Choice(string Key, long Low, long High, decimal Cost)
{
    const long Greatest = 1_000_000_000_000;
    const decimal DearestUnit = 1e12m;

    /// <summary>The direction in which it costs more, and so should help.</summary>
    public int Up => Cost < 0 ? -1 : 1;

    public long Richest => Up > 0 ? High : Low;

    public long Poorest => Up > 0 ? Low : High;

    /// <exception cref="BadInputException">With a message for the user.</exception>
    public static Choice Parse(string text)
    {
        const StringSplitOptions Trim = StringSplitOptions.TrimEntries;
        if (text.Split('=', 2, Trim) is not [{ Length: > 0 } key, var rest]
            || rest.Split('@', Trim) is not [var range, .. { Length: <= 1 } costs]
            || range.Split(':', Trim).Select(Whole).ToArray() is not [{ } low, { } high]
            || (costs is [var written] ? Number(written) : 1) is not (>= -DearestUnit and <= DearestUnit and { } cost))
        {
            throw new BadInputException(
                $"--choose {text}: it must have the form KEY=LOW:HIGH or KEY=LOW:HIGH@COST, with whole LOW and HIGH.");
        }

        return low <= high
            ? new(key, low, high, cost)
            : throw new BadInputException($"--choose {text}: the range is empty, as {low} is more than {high}.");
    }

    static decimal? Number(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) ? value : null;

    static long? Whole(string text) =>
        Number(text) is >= -Greatest and <= Greatest and { } value && decimal.IsInteger(value) ? (long)value : null;
}
