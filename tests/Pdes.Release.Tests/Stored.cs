using System.Text.Json.Nodes;

namespace Pdes.Release.Tests;

/// <summary>What the build of a released commit wrote. Add a folder for each release, and never rewrite one.</summary>
static class Stored
{
    static readonly string Root = Path.Combine(Repository.Root, "tests", "Pdes.Release.Tests", "d7ef5c9");

    public static string Scenarios => Path.Combine(Root, "scenarios");

    public static string Runs => Path.Combine(Root, "runs");

    /// <summary>Runs a command in the folder of the scenarios.</summary>
    public static Exit Run(params string[] command) => Child.Run(["env", "-C", Scenarios, .. command]);

    /// <summary>A copy of what <c>--out</c> held.</summary>
    public static Scratch CopyOfFolder(string name)
    {
        var copy = new Scratch();
        string folder = Path.Combine(Root, "folders", name);
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            string target = copy[Path.GetRelativePath(folder, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }

        return copy;
    }

    public static JsonNode Json(string path) => JsonNode.Parse(File.ReadAllText(path))!;

    /// <summary>
    /// The digest, and the value of each metric that <paramref name="released"/> has. Later ones may have more.
    /// </summary>
    public static string[] Answer(JsonNode result, JsonNode released) =>
    [
        $"digest {result["digest"]}",
        .. released["metrics"]!.AsObject().Select(metric => $"{metric.Key} {ValueOf(result, metric.Key):R}"),
    ];

    static double? ValueOf(JsonNode result, string metric) => (double?)result["metrics"]![metric]!["value"];
}
