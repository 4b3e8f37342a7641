using Pdes.Data.Traces;

namespace Pdes.Data.Graphs;

/// <summary>A graph's lists on this host's disk.</summary>
sealed class SpooledGraph : IGraphLists, IDisposable
{
    public Spool<long> Starts { get; } = new();

    public Spool<int> Neighbours { get; } = new();

    public Spool<double> Weights { get; } = new();

    public Spool<long> NameStarts { get; } = new();

    public Spool<char> Letters { get; } = new();

    IStoredValues<long> IGraphLists.Starts => Starts;

    IStoredValues<int> IGraphLists.Neighbours => Neighbours;

    IStoredValues<double> IGraphLists.Weights => Weights;

    IStoredValues<long> IGraphLists.NameStarts => NameStarts;

    IStoredValues<char> IGraphLists.Letters => Letters;

    public GraphOutline Outline()
    {
        var hash = new System.IO.Hashing.XxHash64();
        Starts.AddTo(hash);
        Neighbours.AddTo(hash);
        Weights.AddTo(hash);
        NameStarts.AddTo(hash);
        Letters.AddTo(hash);
        int nodes = (int)Starts.Count - 1;
        return new(nodes, Neighbours.Count, Letters.Count, Weights.Count > 0, hash.GetCurrentHashAsUInt64());
    }

    /// <summary>Collective. Streams rank 0's lists to the ranks that lack them.</summary>
    public void Share(GraphOutline outline, ITransport transport)
    {
        bool lacksIt = Starts.Count == 0;
        if (!SpooledTrace.AnyLacks(lacksIt, transport)) return;
        Starts.Share(outline.Nodes + 1, lacksIt, transport);
        Neighbours.Share(outline.Arcs, lacksIt, transport);
        Weights.Share(outline.HasWeights ? outline.Arcs : 0, lacksIt, transport);
        NameStarts.Share(outline.Nodes + 1, lacksIt, transport);
        Letters.Share(outline.Letters, lacksIt, transport);
    }

    public void Dispose()
    {
        Starts.Dispose();
        Neighbours.Dispose();
        Weights.Dispose();
        NameStarts.Dispose();
        Letters.Dispose();
    }
}
