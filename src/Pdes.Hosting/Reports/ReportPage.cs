using System.IO.Hashing;
using System.Text;
using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>A command's result as an output folder holds it, and its section of the page.</summary>
sealed record SavedKind(string File, Func<Saved, string> Title, Type Type, Func<Saved, IEnumerable<Block>> Blocks)
{
    public static SavedKind Of<T>(string file, string title, Func<T, IEnumerable<Block>> blocks) where T : Saved =>
        Of(file, _ => title, blocks);

    public static SavedKind Of<T>(string file, Func<T, string> title, Func<T, IEnumerable<Block>> blocks)
        where T : Saved =>
        new(file, saved => title((T)saved), typeof(T), saved => blocks((T)saved));
}

/// <summary>Makes <c>report.html</c> from whatever results a folder holds.</summary>
static class ReportPage
{
    /// <summary>Returns its path. A page that we wrote, and that nobody has changed, is not kept.</summary>
    /// <param name="newest">One that need not be read, as it has just been saved.</param>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static string Save(
        OutputFolder folder, IEnumerable<SavedKind> kinds, (SavedKind? Kind, Saved? Result) newest = default)
    {
        Document[] sections =
        [
            .. from kind in kinds
               let file = Path.Combine(folder.Location, kind.File)
               where File.Exists(file)
               select Section(kind, kind == newest.Kind ? newest.Result! : Saved.Read(file, kind.Type), file),
        ];
        if (sections is [])
            throw new InvalidDataException($"There is no saved result in '{folder.Location}'. Make one with --out.");

        string path = Path.Combine(folder.Location, OutputFolder.Page);
        string page = Html.Page(sections);
        bool isOurs = File.Exists(path) && IsUnchanged(File.ReadAllText(path));
        folder.Save(ResultFile.Of(OutputFolder.Page, page + Seal(page)), keepsEarlier: !isOurs);
        return path;
    }

    static Document Section(SavedKind kind, Saved result, string file)
    {
        try
        {
            return new(kind.Title(result), [.. kind.Blocks(result)]);
        }
        catch (Exception error) when (Saved.IsDamage(error))
        {
            throw Saved.Damaged(file);
        }
    }

    static bool IsUnchanged(string page)
    {
        int sealStart = page.Length - Seal("").Length;
        return sealStart >= 0 && page[sealStart..] == Seal(page[..sealStart]);
    }

    static string Seal(string page) => $"<!-- Pdes.Mpi {XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(page)):x16} -->\n";
}
