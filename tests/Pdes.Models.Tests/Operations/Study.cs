using System.Globalization;
using Pdes.Data;
using Pdes.Hosting.Input;
using Pdes.Running;
using Pdes.Scenarios;

namespace Pdes.Models.Tests.Operations;

/// <summary>A row of <c>jobs.csv</c>.</summary>
sealed record Row(long Job, string Class, string Station, long Arrival, long? Start, long Departure, string Outcome)
{
    public static Row Parse(string line)
    {
        string[] cells = line.Split(',');
        long? start = cells[4] == "" ? null : Whole(cells[4]);
        return new(Whole(cells[0]), cells[1], cells[2], Whole(cells[3]), start, Whole(cells[5]), cells[6]);
    }

    static long Whole(string cell) => long.Parse(cell, CultureInfo.InvariantCulture);
}

/// <summary>A scenario with its data files, run in this process.</summary>
sealed class Study : IDisposable
{
    readonly Scratch scratch = new();
    readonly DataShelf shelf = new();
    readonly Lock loading = new();
    readonly string scenario;

    public Study(string scenario, params IEnumerable<(string Name, string Text)> files)
    {
        this.scenario = scenario;
        foreach ((string name, string text) in files) scratch.Write(name, text);
    }

    public Model Load(params string[] overrides) => Read(overrides).Model;

    public IReadOnlyList<string> Warnings() => Read([]).Warnings;

    public RunResult Run(Setup setup, params string[] overrides) => Runs.Run(() => Load(overrides), setup);

    /// <summary>Its times must be whole numbers.</summary>
    public (RunResult Result, Row[] Rows) Record(Setup setup, params string[] overrides)
    {
        using var output = new Scratch();
        RunResult result = Runs.Record(() => Load(overrides), setup, output.Folder);
        return (result, [.. File.ReadLines(output["records/jobs.csv"]).Skip(1).Select(Row.Parse)]);
    }

    public void Dispose()
    {
        shelf.Dispose();
        scratch.Dispose();
    }

    Scenario Read(string[] overrides)
    {
        TableNode written = TomlTree.Parse(scenario, "test.toml");
        foreach (string assignment in overrides) Overrides.Apply(written, assignment);

        // Only one rank at a time may read from the shelf's files.
        lock (loading) return Scenario.Load(written, Runs.Models, new DataFiles(scratch.Folder, new(), shelf));
    }
}
