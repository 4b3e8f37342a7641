namespace Pdes.Hosting.Documents.Networks;

/// <summary>What takes room in a drawing: a node, a label, or a point that an edge passes through.</summary>
/// <param name="layer">Nodes lie in the even layers, and labels in the odd ones between them.</param>
sealed class Spot(int layer, double width, double height)
{
    public int Layer => layer;

    public double Width => width;

    public double Height => height;

    /// <summary>The spots of the layer before that an edge joins it to.</summary>
    public List<Spot> Before { get; } = [];

    /// <summary>Those of the next layer.</summary>
    public List<Spot> After { get; } = [];

    /// <summary>Where its middle is in the direction of the flow.</summary>
    public double Along { get; set; }

    /// <summary>Where its middle is within its layer.</summary>
    public double Across { get; set; }
}

/// <summary>The spots of an edge from its start to its end, one of which holds its label.</summary>
sealed record Course(NetworkEdge Edge, Spot[] Spots, Spot Label, string Text)
{
    /// <summary>Whether it runs against the flow, to close a cycle.</summary>
    public bool LeadsBack => Spots[^1].Layer < Spots[0].Layer;
}
