using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Output;

namespace Pdes.Hosting.Reports;

/// <summary>Makes <c>report.html</c> from whatever results a folder holds.</summary>
static class ReportPage
{
    static readonly (string File, string Title, Func<JsonElement, IEnumerable<Block>> Blocks)[] Sections =
    [
        ("result.json", "Result", RunReport.Blocks),
        ("sweep.json", "Sweep", SweepReport.Blocks),
        ("compare.json", "Protocols compared", RunReport.OfComparison),
        ("reproduce.json", "The papers reproduced", saved => saved.Get("blocks").Deserialize(DocumentJson.Default.IReadOnlyListBlock)!),
    ];

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static string Of(string folder)
    {
        Document[] documents = [.. Sections.Where(section => File.Exists(Path.Combine(folder, section.File))).Select(section => Read(Path.Combine(folder, section.File), section.Title, section.Blocks))];
        if (documents.Length == 0) throw new InvalidDataException($"There is no saved result in '{folder}'. Make one with --out.");
        string page = Html.Page(documents);
        return page + Seal(page);
    }

    /// <summary>Whether the page is as <see cref="Of"/> made it.</summary>
    public static bool IsUnchanged(string page) =>
        page.Length - Seal("").Length is >= 0 and var length && page[length..] == Seal(page[..length]);

    static string Seal(string page) => $"<!-- Pdes.Mpi {XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(page)):x16} -->\n";

    static Document Read(string path, string title, Func<JsonElement, IEnumerable<Block>> blocks)
    {
        try
        {
            using JsonDocument saved = JsonDocument.Parse(Input.TextFile.Read(path, mostCharacters: 1 << 30));
            double? format = saved.RootElement.Figure("format");
            return format == ResultJson.Format ? new(title, blocks(saved.RootElement))
                : throw new InvalidDataException($"{path} has format {format?.ToString(System.Globalization.CultureInfo.InvariantCulture) ?? "none"}, and this program reads format {ResultJson.Format}.");
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or IndexOutOfRangeException or NotSupportedException)
        {
            string place = error is JsonException { LineNumber: { } line } ? $"{path}:{line + 1}" : path;
            throw new InvalidDataException($"{place}: the file is damaged, or is not a result.");
        }
    }
}
