namespace Pdes.Modeling;

public sealed partial class Report
{
    const int MostHighlights = 4;

    readonly List<string> highlights = [];
    readonly List<PeriodValue> periods = [];

    internal IReadOnlyList<string> Highlights => [.. highlights.Distinct().Take(MostHighlights)];

    internal IReadOnlyList<PeriodValue> Periods => periods;

    internal NetworkSketch Network { get; } = new();

    internal NetworkMap? Map { get; private set; }

    internal List<Ranking> Rankings { get; } = [];

    internal List<ReportTable> Tables { get; } = [];

    /// <summary>As <see cref="Add"/>, for a length of time, which is shown in the scenario's units.</summary>
    public void AddTime(string name, Estimate estimate) =>
        Keep(name, Finite(estimate).AsSize(), isCount: false, isTime: true);

    /// <summary>The first four metrics so named, in order, are what the page and the terminal lead with.</summary>
    public void Highlight(string metric) => highlights.Add(metric);

    /// <summary>Reports a measure of a place over one period of a cycle, for a chart and for periods.csv.</summary>
    /// <param name="place">Such as a station.</param>
    /// <param name="from">The start of the period, as a time within the cycle.</param>
    /// <param name="to">Its end.</param>
    /// <param name="measure">Such as "wait". Each has a chart.</param>
    /// <param name="value">The estimate.</param>
    /// <param name="isTime">Whether the measure is a length of time.</param>
    public void AddPeriod(string place, double from, double to, string measure, Estimate value, bool isTime = false)
    {
        Estimate shown = isTime ? Finite(value).AsSize() : Finite(value);
        var metric = new Metric(measure, shown, IsCount: false) { IsTime = isTime, Evidence = evidence?[shown] };
        periods.Add(new(place, from, to, metric));
    }

    /// <summary>Adds a node to the drawing of the network.</summary>
    /// <param name="name">What edges call it.</param>
    /// <param name="load">From 0 to 1, or null if it has none.</param>
    /// <param name="detail">A few words, such as "22 servers".</param>
    public void AddNode(string name, double? load, string detail) => Network.AddNode(name, Finite(load), detail);

    /// <summary>Adds an arrow to the drawing of the network. Null is the outside, and the label may be empty.</summary>
    public void AddEdge(string? from, string? to, string label) => Network.AddEdge(from, to, label);

    /// <summary>
    /// Draws a network of any size, with its links coloured by their loads. In a large one, nodes that are near each
    /// other are drawn as one.
    /// </summary>
    /// <param name="isToScale">Whether the drawing must keep the proportions of the places, as for towns.</param>
    public void AddMap(IEnumerable<MapNode> nodes, IEnumerable<MapLink> links, bool isToScale = false) =>
        Map = new(nodes, links, isToScale);

    /// <summary>Shows the ten items with the greatest values above 0, such as the busiest links.</summary>
    /// <param name="measure">What the values are.</param>
    public void AddRanking(string title, string measure, IEnumerable<(string Label, double Value)> items) =>
        Rankings.Add(new(title, measure, items));

    /// <summary>
    /// Has <c>--out</c> save these rows as NAME.csv, with columns as in records. If handlers write to a result table of
    /// that name, these follow their rows.
    /// </summary>
    public void AddTable<TRow>(string name, IEnumerable<TRow> rows) where TRow : unmanaged
    {
        bool IsNamesake(RecordShape shape) => shape.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
        RecordShape? ofHandlers = Model.Tables.Find(shape => shape.IsOfResult && IsNamesake(shape));
        bool isOfOtherRows = ofHandlers is not null && ofHandlers.Row != typeof(TRow);
        if (isOfOtherRows || Tables.Exists(table => IsNamesake(table.Shape)))
            throw new MisuseException($"two different tables are named '{name}'");

        byte[] bytes = new byte[Unsafe.SizeOf<TRow>()];
        Tables.Add(new(ofHandlers ?? RecordShape.OfResult(name, typeof(TRow)), rows.Select(BytesOf)));

        byte[] BytesOf(TRow row)
        {
            MemoryMarshal.Write(bytes, row);
            return bytes;
        }
    }

    /// <summary>Leads with a metric that the user has asked about, ahead of the model's highlights.</summary>
    internal void PutFirst(string metric)
    {
        Lead(metric);
        if (highlights.Count > 0) highlights.Insert(0, metric);
    }

    /// <summary>A mistake in what is only shown must not cost the run.</summary>
    void DropWhatCannotBeShown()
    {
        foreach (string unknown in highlights.Distinct().Where(name => !HasMetric(name)).ToArray())
        {
            NoteUnknownMetric("highlights", unknown);
            highlights.RemoveAll(name => name == unknown);
        }

        if (periods.Find(IsNoSpan) is { } first)
        {
            Note($"A period of '{first.Place}' runs from {Numerals.Number(first.From)} to {Numerals.Number(first.To)}, "
                + "and is left out. It must start at 0 or later, and end after that.");
            periods.RemoveAll(IsNoSpan);
        }

        if (Network.DropMistakes() is { } mistake) Note($"The model's drawing of its network has {mistake}.");
    }

    static bool IsNoSpan(PeriodValue period) =>
        !(period.From >= 0 && period.To > period.From && double.IsFinite(period.To));
}
