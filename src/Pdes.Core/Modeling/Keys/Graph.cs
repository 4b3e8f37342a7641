using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// Nodes from 0 and their neighbours, read from an edge list. Any handler may look at any node, but only the parts
/// that a rank looks at come into its memory.
/// </summary>
public sealed class Graph
{
    const int BlockLength = 8192;

    readonly IGraphLists? lists;
    readonly MappedValues<long> starts, nameStarts;
    readonly MappedValues<int> neighbours;
    readonly MappedValues<double> weights;
    readonly MappedValues<char> letters;

    /// <summary>The stand-in after an error, which has no nodes.</summary>
    internal Graph()
    {
    }

    internal Graph(GraphOutline outline, bool isDirected, IGraphLists lists)
    {
        this.lists = lists;
        NodeCount = outline.Nodes;
        EdgeCount = isDirected ? outline.Arcs : outline.Arcs / 2;
        IsDirected = isDirected;
        HasWeights = outline.HasWeights;
        starts = lists.Starts.Map();
        neighbours = lists.Neighbours.Map();
        weights = lists.Weights.Map();
        nameStarts = lists.NameStarts.Map();
        letters = lists.Letters.Map();
    }

    public int NodeCount { get; }

    public long EdgeCount { get; }

    public bool IsDirected { get; }

    public bool HasWeights { get; }

    internal long ArcCount => IsDirected ? EdgeCount : 2 * EdgeCount;

    /// <summary>In the order of the file. In a directed graph, those that the node's edges lead to.</summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<int> Neighbours(int node) => PartOf(node, starts, neighbours);

    /// <summary>One for each of <see cref="Neighbours"/>, if the graph <see cref="HasWeights"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<double> Weights(int node) => HasWeights ? PartOf(node, starts, weights) : throw NoWeights();

    [MethodImpl(AggressiveInlining)]
    public int Degree(int node) => Neighbours(node).Length;

    /// <summary>The node's name or id in the file.</summary>
    public string NameOf(int node) => PartOf(node, nameStarts, letters).ToString();

    /// <summary>The node with this name or id in the file; null if there is none. It looks through all nodes.</summary>
    public int? Find(string name)
    {
        char[] text = new char[name.Length];
        foreach ((int node, long first, int length) in Parts(lists?.NameStarts))
        {
            if (length != text.Length) continue;
            lists!.Letters.Read(first, text);
            if (text.AsSpan().SequenceEqual(name)) return node;
        }

        return null;
    }

    /// <summary>Of each node in turn, without bringing the graph into memory.</summary>
    internal IEnumerable<int> Degrees() => Parts(lists?.Starts).Select(part => part.Length);

    /// <summary>Each node with each of its neighbours, without bringing the graph into memory.</summary>
    internal IEnumerable<(int From, int To)> Arcs()
    {
        int[] block = new int[BlockLength];
        foreach ((int node, long first, int length) in Parts(lists?.Starts))
        {
            for (long arc = first; arc < first + length; arc++)
            {
                if (arc % BlockLength == 0)
                    lists!.Neighbours.Read(arc, block.AsSpan(0, (int)Math.Min(BlockLength, ArcCount - arc)));
                yield return (node, block[arc % BlockLength]);
            }
        }
    }

    IEnumerable<(int Node, long First, int Length)> Parts(IStoredValues<long>? stored)
    {
        long[] block = new long[BlockLength + 1];
        for (int node = 0; node < NodeCount; node++)
        {
            int at = node % BlockLength;
            if (at == 0) stored!.Read(node, block.AsSpan(0, Math.Min(BlockLength, NodeCount - node) + 1));
            yield return (node, block[at], (int)(block[at + 1] - block[at]));
        }
    }

    [MethodImpl(AggressiveInlining)]
    ReadOnlySpan<T> PartOf<T>(int node, in MappedValues<long> bounds, in MappedValues<T> values) where T : unmanaged
    {
        if ((uint)node >= (uint)NodeCount) throw NoNode(node);
        ReadOnlySpan<long> ends = bounds.Slice(node, 2);
        return values.Slice(ends[0], (int)(ends[1] - ends[0]));
    }

    ArgumentOutOfRangeException NoNode(int node) =>
        new(nameof(node), $"There is no node {node}: the graph has {NodeCount}, counted from 0.");

    static InvalidOperationException NoWeights() =>
        new("The graph has no weights. Name their column with the key 'weight', or ask HasWeights first.");
}
