using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Output;

namespace Pdes.Hosting.Reports;

/// <summary>Makes <c>report.html</c> from whatever results a folder holds.</summary>
static class ReportPage
{
    static readonly (string File, string Title, Func<JsonElement, IEnumerable<Block>> Blocks)[] Sections =
    [
        ("result.json", "Result", RunReport.Blocks),
        ("size.json", "Size", SizeReport.Blocks),
        ("sweep.json", "Sweep", SweepReport.Blocks),
        ("compare.json", "Protocols compared", RunReport.OfComparison),
        ("reproduce.json", "The papers reproduced", SavedBlocks),
    ];

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static string Of(string folder)
    {
        var documents = new List<Document>();
        foreach ((string file, string title, Func<JsonElement, IEnumerable<Block>> blocks) in Sections)
        {
            string path = Path.Combine(folder, file);
            if (File.Exists(path)) documents.Add(Read(path, title, blocks));
        }

        if (documents.Count == 0)
            throw new InvalidDataException($"There is no saved result in '{folder}'. Make one with --out.");
        string page = Html.Page(documents);
        return page + Seal(page);
    }

    /// <summary>Whether the page is as <see cref="Of"/> made it.</summary>
    public static bool IsUnchanged(string page)
    {
        int sealStart = page.Length - Seal("").Length;
        return sealStart >= 0 && page[sealStart..] == Seal(page[..sealStart]);
    }

    static IEnumerable<Block> SavedBlocks(JsonElement saved) =>
        saved.Get("blocks").Deserialize(DocumentJson.Default.IReadOnlyListBlock) ?? throw new JsonException();

    static string Seal(string page) => $"<!-- Pdes.Mpi {XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(page)):x16} -->\n";

    static Document Read(string path, string title, Func<JsonElement, IEnumerable<Block>> blocks)
    {
        try
        {
            using JsonDocument saved = Parse(path);
            double? format = saved.RootElement.Figure("format");
            if (format == ResultJson.Format) return new(title, blocks(saved.RootElement));
            string found = format?.ToString(CultureInfo.InvariantCulture) ?? "none";
            string problem = $"{path} has format {found}, and this program reads format {ResultJson.Format}.";
            throw new InvalidDataException(problem);
        }
        catch (Exception error) when (IsDamage(error))
        {
            string place = error is JsonException { LineNumber: { } line } ? $"{path}:{line + 1}" : path;
            throw new InvalidDataException($"{place}: the file is damaged, or is not a result.");
        }
    }

    /// <summary>A file that is still as we wrote it needs no decoding, which would take several copies of it.</summary>
    static JsonDocument Parse(string path)
    {
        bool beginsAsOurs = new Input.DataFile(path).Start is [(byte)'{', (byte)'\n', ..];
        byte[]? bytes = beginsAsOurs ? File.ReadAllBytes(path) : null;
        if (bytes is not null && Utf8.IsValid(bytes)) return JsonDocument.Parse(bytes);
        return JsonDocument.Parse(Input.TextFile.Read(path, mostCharacters: 1 << 30));
    }

    static bool IsDamage(Exception error) =>
        error is JsonException or KeyNotFoundException or InvalidOperationException
            or IndexOutOfRangeException or NotSupportedException;
}
