using Fastenshtein;

namespace Pdes.Wording;

static class Spelling
{
    const int MaxListed = 20;

    /// <summary>A sentence that names the nearest known word if one is near, and otherwise lists them.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        string[] words = [.. known.Distinct()];
        string lower = typed.ToLowerInvariant();
        string? nearest = words.MinBy(word => Levenshtein.Distance(lower, word.ToLowerInvariant()));
        if (nearest is null) return "";
        if (Levenshtein.Distance(lower, nearest.ToLowerInvariant()) <= Math.Max(2, typed.Length / 3)) return $"Did you mean '{nearest}'?";
        string? longer = words.FirstOrDefault(word => lower.Length >= 3 && (word.Contains(lower, StringComparison.OrdinalIgnoreCase) || (word.Length >= 3 && lower.Contains(word, StringComparison.OrdinalIgnoreCase))));
        return longer is not null ? $"Did you mean '{longer}'?" : $"Known: {string.Join(", ", words.Take(MaxListed))}{(words.Length > MaxListed ? ", ..." : ".")}";
    }
}
