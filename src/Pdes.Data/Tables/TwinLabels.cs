using System.Text.RegularExpressions;

namespace Pdes.Data.Tables;

/// <summary>Tells labels that were probably meant to be one.</summary>
static partial class TwinLabels
{
    public const string SlightDifferences = "spaces, stops or accents";

    /// <summary>The same for labels that have only <see cref="SlightDifferences"/>, in letter case too.</summary>
    public static string Bare(string label) =>
        AccentedLetter().Replace(string.Concat(label.TrimEnd('.', ',', ';', ':').Split(' ')), "?").ToUpperInvariant();

    /// <summary>Some programs write the accent as a mark after the letter.</summary>
    [GeneratedRegex(@"[A-Za-z]\p{Mn}+|[\u00c0-\u024f]")]
    private static partial Regex AccentedLetter();
}
