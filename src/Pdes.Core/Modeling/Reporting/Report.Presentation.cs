namespace Pdes.Modeling;

public sealed partial class Report
{
    readonly List<string> highlights = [];
    readonly List<PeriodValue> periods = [];
    readonly List<NetworkNode> nodes = [];
    readonly List<NetworkEdge> edges = [];

    /// <summary>As <see cref="Add"/>, for a length of time, which is shown in the units that the scenario used.</summary>
    public void AddTime(string name, Estimate estimate) => Add(name, estimate);

    /// <summary>The first few metrics so named, in order, are what the page and the terminal lead with.</summary>
    public void Highlight(string metric) => highlights.Add(metric);

    /// <summary>Reports a measure of a place over one period of a cycle, for a chart and for periods.csv.</summary>
    /// <param name="place">Such as a station.</param>
    /// <param name="from">The start of the period, as a time within the cycle.</param>
    /// <param name="to">Its end.</param>
    /// <param name="measure">Such as "wait". Each has a chart.</param>
    /// <param name="value">The estimate.</param>
    /// <param name="isTime">Whether the measure is a length of time.</param>
    public void AddPeriod(string place, double from, double to, string measure, Estimate value, bool isTime = false) =>
        periods.Add(new(place, from, to, measure, value, isTime));

    /// <summary>Adds a node to the drawing of the network.</summary>
    /// <param name="name">What edges call it.</param>
    /// <param name="load">From 0 to 1, or null if it has none.</param>
    /// <param name="detail">A few words, such as "22 servers".</param>
    public void AddNode(string name, double? load, string detail) => nodes.Add(new(name, Finite(load), detail));

    /// <summary>Adds an arrow to the drawing of the network. Null is the outside, and the label may be empty.</summary>
    public void AddEdge(string? from, string? to, string label) => edges.Add(new(from, to, label));
}
