namespace Pdes.Core.Tests.Architecture;

/// <summary>The floors of docs/architecture.md.</summary>
public sealed class FloorTests
{
    const string Engines = "Engines";

    /// <summary>From the bottom. Each may name those before it.</summary>
    static readonly string[] Order =
    [
        "Wording", "Time", "Native", "Randomness", "Statistics", "Transport", "Scenarios",
        "Partitioning", "Modeling", "Kernel", "Arrivals",
        "Contract",
        Engines,
        "Running",
    ];

    static readonly (string From, string To)[] AlsoAllowed =
    [
        // Context and the event loop are two sides of one wall.
        ("Modeling", "Kernel"),

        // An engine and its base.
        ("Engines/Lookback", "Engines/Conservative"),
        ("Engines/LpChannels", "Engines/Conservative"),
        ("Engines/Splitting", "Engines/Segments"),
    ];

    [Test]
    public void No_floor_names_a_higher_one_and_no_engine_another()
    {
        Dictionary<string, string> files = CoreSource.Files();
        Assert.That(files.Keys.Select(CoreSource.RoomOf).OfType<string>().Where(room => Height(room) < 0), Is.Empty);
        var core = new CoreSource(files);
        Assert.That(core.Errors, Is.Empty);
        Assert.That(core.Uses.Where(IsForbidden), Is.Empty);
    }

    [TestCase("Kernel/Events", "Pdes.Running.Protocols.Auto")]
    [TestCase("Statistics", "default(Pdes.Modeling.Report)")]
    [TestCase("Engines/Lookback", "Pdes.Engines.TimeWarp.Throttle.JournalBudget")]
    [Category("Slow")]
    public void A_name_from_above_or_beside_is_found(string folder, string expression)
    {
        Dictionary<string, string> files = CoreSource.Files();
        files[$"{folder}/Stray.cs"] = $"static class Stray {{ public static object Value => {expression}; }}";
        var offenders = new CoreSource(files).Uses.Where(IsForbidden).Select(use => use.File);
        Assert.That(offenders, Has.Some.EndsWith("Stray.cs"));
    }

    [Test]
    [Category("Slow")]
    public void Core_builds_without_an_engines_folder_and_its_line(
        [Values("TimeWarp", "Lookback", "Splitting")] string engine)
    {
        const string List = "Running/Protocols.cs";
        Dictionary<string, string> files = CoreSource.Files();
        string[] before = files[List].Split('\n');
        string[] after = Array.FindAll(before, line => !line.Contains($"Engines.{engine}.", StringComparison.Ordinal));
        Assert.That(after, Has.Length.EqualTo(before.Length - 1));

        files[List] = string.Join('\n', after);
        var rest = new CoreSource(files.Where(file => CoreSource.RoomOf(file.Key) != $"Engines/{engine}"));
        Assert.That(rest.Errors, Is.Empty);
    }

    static bool IsForbidden(Use use) => Height(use.To) >= Height(use.From) && !AlsoAllowed.Contains((use.From, use.To));

    static int Height(string room) => Array.IndexOf(Order, room.Split('/')[0]);
}
