using Pdes.Scenarios;

namespace Pdes.Modeling;

// Keys that name a data file.
public sealed partial class ScenarioKeys
{
    /// <summary>
    /// Whether this table, or any within it, has <c>fit = true</c>. It is for choosing a model, and reads no key.
    /// </summary>
    public bool HasFit => AsksForFit(written);

    /// <summary>A table in a data file, written as its path or as <c>{ file = "..." }</c> with hints.</summary>
    public DataRows Rows(string key) => DataKeys.Rows(FileTable(key));

    /// <summary>An edge list, written as its path or as <c>{ file = "..." }</c>. It is empty after an error.</summary>
    /// <param name="directed">What holds unless the scenario says otherwise.</param>
    public Graph Graph(string key, bool directed = false) => GraphKeys.Read(FileTable(key), directed);

    /// <summary>
    /// Arrival times from a table or a capture, written as <c>{ file = "...", column = "..." }</c>. Null after an
    /// error.
    /// </summary>
    public Recording? Recording(string key) => Recording(key, RecordingColumns.None);

    /// <summary>The same, with more of each row.</summary>
    public Recording? Recording(string key, RecordingColumns columns) =>
        DataKeys.Trace(Table(key), columns, gap => Define(key, gap));

    /// <summary>
    /// The same for this table itself, in which the model may have keys of its own.
    /// With <paramref name="hasSizes"/> each arrival has a size: a packet's length in a capture, or else
    /// what the column <c>size</c> says.
    /// </summary>
    public Recording? AsRecording(bool hasSizes) =>
        AsRecording(hasSizes ? RecordingColumns.Size : RecordingColumns.None);

    /// <summary>The same, with more of each row.</summary>
    public Recording? AsRecording(RecordingColumns columns) =>
        DataKeys.Trace(this, columns, gap => Define("file", gap));

    /// <summary>The network in the <c>file</c> of this table, in which the model may have keys of its own.</summary>
    public NetworkFile AsNetworkFile() => new(this);

    /// <summary>Marks the errors so far of this table, which names a file that could not be read for them.</summary>
    internal void BlameForEmptyData()
    {
        List<ScenarioError> errors = Reading.Errors;
        for (int index = errorsBefore; index < errors.Count; index++)
        {
            if ($"{errors[index].Key}.".StartsWith(path, StringComparison.Ordinal))
                errors[index] = errors[index] with { LeavesDataEmpty = true };
        }
    }

    static bool AsksForFit(Node node) => node switch
    {
        ListNode list => list.Items.Exists(AsksForFit),
        TableNode { Entries: var entries } => entries.GetValueOrDefault("fit") is FlagNode { Value: true }
            || Array.Exists(entries.Keys, key => AsksForFit(entries.GetValueOrDefault(key)!)),
        _ => false,
    };

    ScenarioKeys FileTable(string key) => TableOrText(key, "file", "a file's path in quotes");
}
