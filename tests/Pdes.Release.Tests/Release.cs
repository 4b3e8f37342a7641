using System.Text.Json.Nodes;

namespace Pdes.Release.Tests;

/// <summary>What the build of a released commit wrote. Add a folder for each release, and never rewrite one.</summary>
/// <param name="userProgram">A program that was written against that release.</param>
sealed class Release(string commit, string userProgram)
{
    public const string First = "d7ef5c9", Second = "0a0c8a6";

    static readonly string[] UserScenarios = ["shop", "sir", "torus", "depots"];

    public static Release[] All { get; } = [new(First, Programs.UserModels), new(Second, Programs.ExampleModels)];

    public string Commit => commit;

    public string UserProgram => userProgram;

    /// <summary>Each is SCENARIO.PROTOCOL.</summary>
    public IEnumerable<string> Runs =>
        Directory.GetFiles(PathOf("runs"), "*.json").Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    public static Release Of(string commit) => All.Single(release => release.Commit == commit);

    public static JsonNode Json(string path) => JsonNode.Parse(File.ReadAllText(path))!;

    /// <summary>
    /// The digest, and the value of each metric and period that <paramref name="released"/> has. Later results may have
    /// more.
    /// </summary>
    public static string[] Answer(JsonNode result, JsonNode released) =>
    [
        $"digest {result["digest"]}",
        .. released["metrics"]!.AsObject().Select(metric => $"{metric.Key} {ValueOf(result, metric.Key):R}"),
        .. PeriodsOf(result).IntersectBy(PeriodsOf(released).Select(NameOf), NameOf)
            .Select(period => $"{NameOf(period)} {(double?)period["value"]:R}"),
    ];

    public string PathOf(params string[] names) =>
        Path.Combine([Repository.Root, "tests", "Pdes.Release.Tests", commit, .. names]);

    public string ProgramOf(string scenario) => UserScenarios.Contains(scenario) ? userProgram : Programs.Product;

    /// <summary>Runs a command in the folder of the scenarios.</summary>
    public Exit Run(params string[] command) => Child.Run(["env", "-C", PathOf("scenarios"), .. command]);

    public Scratch CopyOf(params string[] names)
    {
        var copy = new Scratch();
        string folder = PathOf(names);
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            string target = copy[Path.GetRelativePath(folder, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }

        return copy;
    }

    static double? ValueOf(JsonNode result, string metric) => (double?)result["metrics"]![metric]!["value"];

    static IEnumerable<JsonNode> PeriodsOf(JsonNode result) => result["periods"]?.AsArray().OfType<JsonNode>() ?? [];

    static string NameOf(JsonNode period) => $"{period["place"]} {(double)period["from"]!} {period["measure"]}";
}
