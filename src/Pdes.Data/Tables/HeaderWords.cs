using System.Text.RegularExpressions;

namespace Pdes.Data.Tables;

/// <summary>What a column's header says of its values.</summary>
static partial class HeaderWords
{
    /// <summary>In small letters.</summary>
    public static string[] Of(string header) =>
        [.. Word().Matches(header).Select(word => word.Value.ToLowerInvariant())];

    public static bool HasAny(string header, params string[] words) => Of(header).Intersect(words).Any();

    /// <summary>The unit of time that it ends with, as "Duration (min)" and "talk_ms" do; null if none.</summary>
    public static TimeUnit? UnitOf(string header) =>
        Of(header) is [.., var last] and not [.., "of" or "per", _] ? TimeUnit.Named(last) : null;

    /// <summary>Says so if the plain numbers of a field were not read in the unit that its header gives.</summary>
    /// <param name="key">That which gives the unit.</param>
    public static void NoteUnit(IRowSource rows, int field, Amounts amounts, ReadLog log, string key = "unit")
    {
        string header = (rows as TableReader)?.HeaderOf(field) ?? "";
        if (amounts.Form != Form.Number || UnitOf(header) is not { } unit || unit.Seconds == (amounts.Unit ?? 1))
            return;
        log.AdviseUnit($"The header '{header}'", unit.Name, key);
    }

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
