namespace Pdes.Core.Tests.Architecture;

public sealed class FloorTests
{
    /// <summary>Each project of the source, and the others that it may refer to.</summary>
    static readonly Dictionary<string, string[]> Below = new()
    {
        ["Pdes.Analyzers"] = [],
        ["Pdes.Templates"] = ["Pdes.Hosting", "Pdes.Routines", "Pdes.Analyzers"],
        ["Pdes.Core"] = ["Pdes.Analyzers"],
        ["Pdes.Transport.Mpi"] = ["Pdes.Core"],
        ["Pdes.Data"] = ["Pdes.Core"],
        ["Pdes.Models"] = ["Pdes.Core", "Pdes.Analyzers"],
        ["Pdes.Networks"] = ["Pdes.Core", "Pdes.Analyzers"],
        ["Pdes.Routines"] = ["Pdes.Core"],
        ["Pdes.Hosting"] = ["Pdes.Core", "Pdes.Data", "Pdes.Transport.Mpi"],
        ["Pdes.Papers"] = ["Pdes.Hosting"],
        ["Pdes.Mpi"] = ["Pdes.Hosting", "Pdes.Models", "Pdes.Networks", "Pdes.Papers"],
    };

    [Test]
    public void Every_project_refers_only_to_those_below_it()
    {
        string[] folders = Directory.GetDirectories(Path.Combine(Repository.Root, "src"));
        Assert.That(Below.Keys, Is.EquivalentTo(folders.Select(Path.GetFileName)));
        foreach ((string project, string[] allowed) in Below)
            Assert.That(ProjectSource.Listed(project, "ProjectReference"), Is.SubsetOf(allowed), project);
    }

    [Test]
    public void Models_have_the_public_API_alone(
        [Values("Pdes.Models", "Pdes.Networks", "Pdes.Routines")] string project) =>
        Assert.That(ProjectSource.Listed("Pdes.Core", "InternalsVisibleTo"), Has.No.Member(project));

    [Test]
    [Category("Slow")]
    public void No_floor_names_a_higher_one_and_no_room_its_neighbour(
        [Values("Pdes.Core", "Pdes.Data", "Pdes.Hosting", "Pdes.Models", "Pdes.Networks", "Pdes.Routines")]
        string project)
    {
        Floors floors = Floors.All.Single(known => known.Project == project);
        Dictionary<string, string> files = ProjectSource.FilesOf(project);
        Assert.That(files.Keys.Where(file => floors.RoomOf(file) is null), Is.Empty);
        var source = new ProjectSource(project, files);
        Assert.That(source.Errors, Is.Empty);
        Assert.That(source.Uses.Where(floors.Forbids), Is.Empty);
    }

    [TestCase("Pdes.Core", "Kernel/Events", "Pdes.Running.Protocols.Auto")]
    [TestCase("Pdes.Core", "Statistics", "default(Pdes.Modeling.Report)")]
    [TestCase("Pdes.Core", "Engines/Lookback", "Pdes.Engines.TimeWarp.Throttle.JournalBudget")]
    [TestCase("Pdes.Hosting", "Studies/Size", "default(Pdes.Hosting.Studies.Sweep.SweepAxis)")]
    [TestCase("Pdes.Models", "Phold", "default(Pdes.Models.Queueing.Station)")]
    [Category("Slow")]
    public void A_name_from_above_or_beside_is_found(string project, string folder, string expression)
    {
        Dictionary<string, string> files = ProjectSource.FilesOf(project);
        string stray = $"{folder}/Stray.cs";
        files[stray] = $"static class Stray {{ public static object Value => {expression}; }}";
        Floors floors = Floors.All.Single(known => known.Project == project);
        Assert.That(new ProjectSource(project, files).UsesIn(stray).Where(floors.Forbids), Is.Not.Empty);
    }

    [TestCase("Pdes.Core", "Engines/TimeWarp", "Running/Protocols.cs")]
    [TestCase("Pdes.Core", "Engines/Lookback", "Running/Protocols.cs")]
    [TestCase("Pdes.Core", "Engines/Splitting", "Running/Protocols.cs")]
    [TestCase("Pdes.Hosting", "Studies/Sweep", "Commands/CommandList.cs")]
    [TestCase("Pdes.Hosting", "Studies/Size", "Commands/CommandList.cs")]
    [TestCase("Pdes.Hosting", "Studies/Optimize", "Commands/CommandList.cs")]
    [TestCase("Pdes.Hosting", "Studies/Compare", "Commands/CommandList.cs")]
    [Category("Slow")]
    public void An_engine_or_a_study_is_one_folder_and_one_line(string project, string folder, string list)
    {
        Dictionary<string, string> files = ProjectSource.FilesOf(project);
        string[] before = files[list].Split('\n');
        string name = $"{folder.Replace('/', '.')}.";
        string[] after = Array.FindAll(before, line => !line.Contains(name, StringComparison.Ordinal));
        Assert.That(after, Has.Length.EqualTo(before.Length - 1));

        files[list] = string.Join('\n', after);

        // A study that is also a library call has one more file for that.
        files.Remove($"Simulator.{Path.GetFileName(folder)}.cs");
        var rest = files.Where(file => !file.Key.StartsWith($"{folder}/", StringComparison.Ordinal));
        Assert.That(new ProjectSource(project, rest).Errors, Is.Empty);
    }
}
