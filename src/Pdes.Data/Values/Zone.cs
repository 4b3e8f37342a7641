using System.Buffers;
using System.Globalization;
using System.Text;

namespace Pdes.Data.Values;

/// <summary>A time zone as a file writes it.</summary>
/// <param name="UnknownName">Set if the offset is not known. Such times can be compared only with each other.</param>
sealed record Zone(int OffsetSeconds, string? UnknownName = null)
{
    const int Hour = 3600;
    const int LongestName = 60;

    public static readonly Zone Utc = new(0);

    // The names that come in pairs, so that a file may run through a change to summer time, and a few common others.
    static readonly (int Hours, string Names)[] Named =
    [
        (-10, "HST"), (-9, "AKST"), (-8, "PST AKDT"), (-7, "MST PDT"), (-6, "CST MDT"), (-5, "EST CDT"), (-4, "EDT"),
        (0, "Z UTC UT GMT WET"), (1, "CET MEZ BST WEST"), (2, "CEST MESZ EET"), (3, "EEST MSK"), (8, "HKT SGT AWST"),
        (9, "JST KST"), (10, "AEST"), (11, "AEDT"), (12, "NZST"), (13, "NZDT"),
    ];

    static readonly SearchValues<string> WordsForTime = SearchValues.Create(
        [" Time", "zeit", "Zeit", "heure", "Hora ", "ora ", "tijd", "tid", "czas", "время", "时间", "時"],
        StringComparison.Ordinal);

    static readonly Dictionary<string, Zone> ByName = Named
        .SelectMany(group => group.Names.Split(' ').Select(name => (name, new Zone(group.Hours * Hour))))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>Reads "Z", "+01:00", "-0400", "CET", "UTC+2" or a name in words. Null if the text is no zone.</summary>
    public static Zone? Read(ReadOnlySpan<char> text)
    {
        if (ByName.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out Zone? known)) return known;
        if (text.StartsWith("UTC") || text.StartsWith("GMT")) text = text[3..].TrimStart();
        if (text is ['+' or '-', ..]) return ReadOffset(text);
        return IsName(text) ? new(0, text.ToString()) : null;
    }

    /// <summary>Whether times in these two zones lie on one line.</summary>
    public static bool AreComparable(Zone? one, Zone? other) =>
        (one is null) == (other is null) && one?.UnknownName == other?.UnknownName;

    /// <summary>
    /// As "IST" or "Europe/Oslo" is. Windows spells its zones out in its own language, as in "W. Europe Standard Time".
    /// </summary>
    static bool IsName(ReadOnlySpan<char> text)
    {
        if (text.Length is < 3 or > LongestName || !char.IsLetter(text[0])) return false;
        if (text.ContainsAnyInRange('0', '@') || text.Contains('"')) return false;
        if (!text.Contains(' ') && Ascii.IsValid(text))
            return text.Contains('/') || (text[^1] == 'T' && !text.ContainsAnyExceptInRange('A', 'Z'));
        return text.ContainsAny(WordsForTime);
    }

    static Zone? ReadOffset(ReadOnlySpan<char> text)
    {
        // A name may follow the offset, as in "+0100 CET".
        int end = text.IndexOfAny(' ', '[');
        if (end >= 0 && !IsName(text[end..].Trim(" []()")) && text[end..] is not " UTC") return null;
        ReadOnlySpan<char> hours = end < 0 ? text[1..] : text[1..end];
        ReadOnlySpan<char> minutes = "0";
        if (hours.Length > 2)
        {
            minutes = hours[^2..];
            hours = hours[..^2].TrimEnd(':');
        }

        if (Digits(hours) is not (<= 14 and var hour) || Digits(minutes) is not (< 60 and var minute)) return null;
        return new((text[0] == '-' ? -1 : 1) * (hour * Hour + minute * 60));
    }

    static int? Digits(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
