namespace Pdes.Release.Tests;

/// <summary>
/// The rows that a scenario wrote up to the time in end.txt. Some also have the folder of a run that ended earlier.
/// </summary>
[Parallelizable(ParallelScope.All)]
public sealed class ReleasedRecordTests
{
    static readonly Release Stored = Release.Of(Release.Second);

    static IEnumerable<string> Recorded =>
        Directory.GetDirectories(Stored.PathOf("records")).Select(folder => Path.GetFileName(folder)).Order();

    static IEnumerable<string> Unfinished =>
        Recorded.Where(scenario => Directory.Exists(Stored.PathOf("records", scenario, "part")));

    [TestCaseSource(nameof(Recorded))]
    public void A_scenario_keeps_its_records(string scenario)
    {
        using var folder = new Scratch();
        AssertReleasedRows(scenario, folder, "run", $"{scenario}.toml", "--records");
    }

    [TestCaseSource(nameof(Unfinished))]
    public void Records_go_on_from_their_checkpoint(string scenario)
    {
        using Scratch folder = Stored.CopyOf("records", scenario, "part");
        AssertReleasedRows(scenario, folder, "resume", folder["checkpoints"]);
    }

    static void AssertReleasedRows(string scenario, Scratch folder, params string[] command)
    {
        string end = File.ReadAllText(Stored.PathOf("records", scenario, "end.txt")).Trim();
        string[] options = ["--set", $"end={end}", "--threads", "3", "--out", folder.Folder];
        Exit exit = Stored.Run([Stored.ProgramOf(scenario), .. command, .. options]);
        Assert.That(exit.Code, Is.Zero, exit.Error);

        string released = Directory.GetFiles(Stored.PathOf("records", scenario, "whole")).Single();
        string written = folder[$"records/{Path.GetFileName(released)}"];

        // Columns may be added at the end, but not in the middle of a file.
        string[] lines = File.ReadAllLines(written), expected = File.ReadAllLines(released);
        int added = lines[0].Split(',').Length - expected[0].Split(',').Length;
        Assert.That(lines.Select(line => string.Join(',', line.Split(',')[..^added])), Is.EqualTo(expected));
    }
}
