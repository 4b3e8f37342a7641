using Fastenshtein;

namespace Pdes.Wording;

static class Spelling
{
    const int MaxListed = 20;

    /// <summary>Whether one is likely a slip for the other, which is stricter than a suggestion need be.</summary>
    public static bool IsNearMiss(string one, string other)
    {
        (string first, string second) = (Bare(one), Bare(other));
        int shorter = Math.Min(first.Length, second.Length);
        if (shorter < 3) return shorter > 0 && first == second;
        int distance = Levenshtein.Distance(first, second);
        bool isTransposed = distance == 2 && first.Order().SequenceEqual(second.Order());
        return isTransposed || distance <= Math.Max(1, shorter / 4);

        // A header may end in its unit.
        static string Bare(string name) =>
            string.Concat(name.Split('(', '[')[0].Where(char.IsLetterOrDigit)).ToLowerInvariant();
    }

    /// <summary>A sentence that names the nearest known word if one is near, and otherwise lists them.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        string[] words = [.. known.Distinct()];
        if (Nearest(typed, words) is { } nearest) return $"Did you mean '{nearest}'?";
        return words is [] ? "" : $"Known: {Listed(words)}";
    }

    /// <summary>The end of a sentence, with the first few of some words.</summary>
    public static string Listed(string[] words) =>
        string.Join(", ", words.Take(MaxListed)) + (words.Length > MaxListed ? ", ..." : ".");

    /// <summary>Null if no known word is near.</summary>
    public static string? Nearest(string typed, string[] words)
    {
        string lower = typed.ToLowerInvariant();
        int DistanceTo(string word) => Levenshtein.Distance(lower, word.ToLowerInvariant());
        string? nearest = words.MinBy(DistanceTo);
        bool isNear = nearest is not null && DistanceTo(nearest) <= Math.Max(2, typed.Length / 3);
        return isNear ? nearest : words.FirstOrDefault(Overlaps);

        bool Overlaps(string word)
        {
            if (lower.Length < 3) return false;
            return word.Contains(lower, StringComparison.OrdinalIgnoreCase)
                || (word.Length >= 3 && lower.Contains(word, StringComparison.OrdinalIgnoreCase));
        }
    }
}
