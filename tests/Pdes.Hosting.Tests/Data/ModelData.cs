using Pdes.Data;
using Pdes.Hosting.Input;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Data;

/// <summary>What a model's constructor gets from the file that the key <c>data</c> names.</summary>
static class ModelData
{
    /// <param name="hints">The keys beside <c>file</c>; none for a bare path.</param>
    /// <exception cref="ScenarioException">The file is refused.</exception>
    public static (T Value, DataSummary Summary) Read<T>(string text, string hints, Func<ScenarioKeys, T> read)
    {
        using var scratch = new Scratch();
        using var shelf = new DataShelf();
        scratch.Write("data.csv", text);
        var reading = new Reading(new DataFiles(scratch.Folder, new(), shelf));
        string value = hints.Length > 0 ? $"{{ file = 'data.csv', {hints} }}" : "'data.csv'";
        T found = read(new((TableNode)TomlTree.ParseValue($"{{ data = {value} }}", "test"), "", reading));
        foreach (DataRows rows in reading.Rows) rows.Close();
        foreach (ScenarioKeys table in reading.Tables) table.RejectUnknownKeys();
        reading.ThrowIfFailed();
        return (found, reading.Columns.FirstOrDefault() ?? reading.Traces[0].Recording.Summary);
    }

    public static string Skips(this DataSummary summary) =>
        string.Join(", ", summary.Skipped.Select(skipped => $"{skipped.Reason} {skipped.Count}"));

    public static void AssertRefused(Action read, string message) =>
        Assert.That(read, Throws.TypeOf<ScenarioException>().With.Message.Contains(message));
}
