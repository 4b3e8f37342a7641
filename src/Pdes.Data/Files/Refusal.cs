namespace Pdes.Data;

/// <summary>Why a data file cannot be used, with the place.</summary>
static class Refusal
{
    public const string SkipRemedy = "Mend it, or leave it out with skip_lines";

    public static string SkipRemedyFor(long line) => $"{SkipRemedy} = [{line}]";

    public static InvalidDataException At(string path, long line, string problem) => new($"{path}:{line}: {problem}");
}
