using System.Globalization;
using Pdes.Data;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Records;
using Pdes.Scenarios;

namespace Pdes.Networks.Tests;

/// <summary>A row of a table that a run has written.</summary>
sealed class Row(string[] header, string line)
{
    readonly string[] cells = line.Split(',');

    public string this[string column] => cells[Array.IndexOf(header, column)];

    public double Number(string column) => double.Parse(this[column], CultureInfo.InvariantCulture);

    public long Ms(string column) => (long)Math.Round(Number(column) * 1e3);

    public long Ns(string column) => (long)Math.Round(Number(column) * 1e9);

    public override string ToString() => line;
}

/// <summary>A network with its data files, and what its last run has left.</summary>
sealed class Trial(string keys, params (string Name, string Text)[] files) : IDisposable
{
    static readonly ModelCatalog WithPlugIns = new()
    {
        ["network"] = new NetworkModels()
            .WithScheduler("dropper", Dropper.Read)
            .WithScheduler("fair", _ => new FairQueue())
            .WithTransport("vegas", _ => new Vegas(wanted: 3))
            .Create,
    };

    readonly Scratch scratch = ScratchWith(files);
    readonly DataShelf shelf = new();
    readonly Lock loading = new();
    string folder = "";
    int runs;

    public bool UsesPlugIns { get; init; }

    public Row[] Packets => Rows("records/packets.csv");

    public Row[] Drops => Rows("records/drops.csv");

    public Row[] Flows => Rows("flows.csv");

    public Row[] Links => Rows("links.csv");

    public Row Port(string from, string to) => Links.Single(row => row["from"] == from && row["to"] == to);

    public Scenario Load(params string[] overrides)
    {
        TableNode written = TomlTree.Parse($"model = 'network'\n{keys}", "test.toml");
        foreach (string assignment in overrides) Overrides.Apply(written, assignment);
        ModelCatalog models = UsesPlugIns ? WithPlugIns : Runs.Models;

        // Only one rank at a time may read from the shelf's files.
        lock (loading) return Scenario.Load(written, models, new DataFiles(scratch.Folder, new(), shelf));
    }

    /// <summary>Leaves the rows of streams and links.</summary>
    public RunResult Run(Setup? setup = null, params string[] overrides) =>
        Keep(Runs.Run(() => Load(overrides).Model, setup ?? new()), NextFolder(), overrides);

    /// <summary>Also leaves the rows of TCP flows, packets and drops.</summary>
    public RunResult Record(Setup? setup = null, params string[] overrides) =>
        Keep(Runs.Record(() => Load(overrides).Model, setup ?? new(), NextFolder()), folder, overrides);

    public string Refusal(params string[] overrides) =>
        Assert.Throws<ScenarioException>(() => Load(overrides))!.Message;

    public void Dispose()
    {
        shelf.Dispose();
        scratch.Dispose();
    }

    static Scratch ScratchWith((string Name, string Text)[] files)
    {
        var scratch = new Scratch();
        foreach ((string name, string text) in files) scratch.Write(name, text);
        return scratch;
    }

    string NextFolder() => folder = Directory.CreateDirectory(scratch[$"run-{++runs}"]).FullName;

    RunResult Keep(RunResult result, string into, string[] overrides)
    {
        foreach (ResultFile file in ReportTables.FilesOf(Load(overrides).Model, result.Tables, streamed: []))
        {
            if (file.Write is null) continue;
            using FileStream stream = File.Open(Path.Combine(into, file.Name), FileMode.Append);
            file.Write(stream);
        }

        return result;
    }

    Row[] Rows(string name)
    {
        string[] lines = File.ReadAllLines(Path.Combine(folder, name));
        string[] header = lines[0].Split(',');
        return [.. lines.Where(line => line != lines[0]).Select(line => new Row(header, line))];
    }
}
