using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// A network in GML, GraphML or node-link JSON, as three tables whose columns are the attributes of its parts. A file
/// that is a plain table has only links.
/// </summary>
public sealed class NetworkFile
{
    internal NetworkFile(ScenarioKeys keys)
    {
        var source = new ColumnQuery(keys.Text("file"), []) { Hints = HintKeys.Read(keys) };
        Nodes = new(keys, source) { Part = NetworkPart.Nodes };
        Links = new(keys, source) { Part = NetworkPart.Links };
        Demands = new(keys, source) { Part = NetworkPart.Demands };
    }

    /// <summary>
    /// Each has an <c>id</c>. A position that is written as a pair or a group is <c>x</c> and <c>y</c>.
    /// </summary>
    public DataRows Nodes { get; }

    /// <summary>
    /// The ids of each one's ends are <c>from</c> and <c>to</c>. Unless the file is a table, <c>directed</c> is 1 or 0.
    /// </summary>
    public DataRows Links { get; }

    /// <summary>The graph's <c>demands</c>, if it has any, as <c>from</c>, <c>to</c> and <c>rate</c>.</summary>
    public DataRows Demands { get; }
}
