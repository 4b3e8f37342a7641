using Pdes.Data;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>The user's file, read just as a scenario with the same keys would read it.</summary>
sealed class DataSource(TableNode written) : IDisposable
{
    readonly DataShelf shelf = new();

    public string File => ((TextNode)written.Entries["file"]).Value;

    /// <summary>Of what was last read.</summary>
    public DataSummary Summary { get; private set; } = null!;

    public bool IsCapture => Data.Captures.CaptureReader.IsCapture(new(File));

    public IEnumerable<(string Key, Node Value)> Keys =>
        written.Entries.Keys.Select(key => (key, written.Entries[key]));

    public bool Has(string key) => written.Entries.GetValueOrDefault(key) is not null;

    /// <exception cref="ScenarioException">The file or a key is refused.</exception>
    public double[] Column() => Read([], keys =>
    {
        double[]? values = DataKeys.Column(keys);
        if (values is not null) Summary = keys.Reading.Columns[0];
        return values;
    });

    /// <summary>False if the column that was read has a unit already, or the file names none.</summary>
    public bool TakeUnitOfHeader()
    {
        if (Summary.IsInSeconds || ReadLog.AdvisedUnit(Summary) is not { } unit) return false;
        written.Entries["unit"] = new TextNode(unit);
        return true;
    }

    /// <inheritdoc cref="Column"/>
    public Recording Trace(RecordingColumns columns, params (string Key, Node Value)[] more) => Read(more, keys =>
    {
        Recording? trace = keys.AsRecording(columns);
        if (trace is not null) Summary = trace.Summary;
        return trace;
    });

    public void Dispose() => shelf.Dispose();

    T Read<T>((string, Node)[] more, Func<ScenarioKeys, T?> read) where T : class
    {
        var reading = new Reading(new DataFiles(folder: "", new(), shelf));
        TableNode table = TomlText.Table([.. Keys, .. more]);
        table.Origin = written.Origin;
        T? found = read(new(table, "", reading));
        foreach (ScenarioKeys keys in reading.Tables) keys.RejectUnknownKeys();
        reading.ThrowIfFailed();
        TimeScale time = reading.ChooseTick();
        foreach (DefinedDuration defined in reading.Durations) defined.Duration.Bind(time);
        return found!;
    }
}
