using Pdes.Data.Traces;

namespace Pdes.Data.Graphs;

/// <summary>
/// Turns edges into each node's list of neighbours, in the order of the file. It takes a band of nodes in each pass
/// over the edges, so that it never holds the whole graph.
/// </summary>
/// <param name="nodeOf">For each ticket.</param>
sealed class AdjacencyWriter(string path, GraphQuery query, Spool<Edge> edges, int[] nodeOf, ReadLog log)
{
    const int Passes = 16, LeastArcsInBand = 1 << 16;

    // Where the latest node that has each neighbour keeps it. An entry counts only if that place agrees.
    readonly int[] placeOf = new int[nodeOf.Length];
    readonly SortedSet<int> firstDuplicates = [];
    long duplicates;

    public void Write(SpooledGraph graph, bool hasWeights)
    {
        var starts = new SpoolBuffer<long>(graph.Starts);
        var neighbours = new SpoolBuffer<int>(graph.Neighbours);
        var weights = new SpoolBuffer<double>(graph.Weights);
        starts.Add(0);
        int[] cursors = Degrees();
        var band = new Arc[Math.Max(Math.Max(LeastArcsInBand, 2 * edges.Count / Passes), cursors.Max())];
        for (int first = 0, end; first < cursors.Length; first = end)
        {
            end = LayOut(first, cursors, band.Length);
            Fill(band, first, end, cursors);
            for (int node = first; node < end; node++)
            {
                Span<Arc> listed = band.AsSpan((node == first ? 0 : cursors[node - 1])..cursors[node]);
                foreach (Arc arc in query.Duplicates == Duplicates.Keep ? listed : Distinct(node, listed))
                {
                    neighbours.Add(arc.To);
                    if (hasWeights) weights.Add(arc.Weight);
                }

                starts.Add(neighbours.Count);
            }
        }

        starts.Flush();
        neighbours.Flush();
        weights.Flush();
        foreach (int line in firstDuplicates)
            log.Skip(SkipReason.Duplicate, line, line == firstDuplicates.Min ? duplicates : 0);
    }

    int[] Degrees()
    {
        int[] degrees = new int[nodeOf.Length];
        foreach (ArraySegment<Edge> block in edges.Blocks())
        {
            foreach (Edge edge in block.AsSpan())
            {
                degrees[nodeOf[edge.From]]++;
                if (!query.IsDirected) degrees[nodeOf[edge.To]]++;
            }
        }

        return degrees;
    }

    /// <summary>Turns degrees into places in the band while they fit. Returns the first node left out.</summary>
    static int LayOut(int first, int[] cursors, int room)
    {
        int node = first;
        for (int used = 0; node < cursors.Length && cursors[node] <= room - used; node++)
        {
            int degree = cursors[node];
            cursors[node] = used;
            used += degree;
        }

        return node;
    }

    void Fill(Arc[] band, int first, int end, int[] cursors)
    {
        uint width = (uint)(end - first);
        bool isTwoWay = !query.IsDirected;
        foreach (ArraySegment<Edge> block in edges.Blocks())
        {
            foreach (ref readonly Edge edge in block.AsSpan())
            {
                int from = nodeOf[edge.From], to = nodeOf[edge.To];
                if ((uint)(from - first) < width) band[cursors[from]++] = new(to, edge.Line, edge.Weight);
                if (isTwoWay && (uint)(to - first) < width) band[cursors[to]++] = new(from, edge.Line, edge.Weight);
            }
        }
    }

    Span<Arc> Distinct(int node, Span<Arc> arcs)
    {
        int kept = 0;
        foreach (Arc arc in arcs)
        {
            int place = placeOf[arc.To];
            if (place < kept && arcs[place].To == arc.To)
            {
                Merge(ref arcs[place], arc);
                if (query.IsDirected || node < arc.To) CountDuplicate(arc.Line);
                continue;
            }

            placeOf[arc.To] = kept;
            arcs[kept] = arc;
            kept++;
        }

        return arcs[..kept];
    }

    void Merge(ref Arc first, Arc again)
    {
        if (query.Duplicates == Duplicates.Sum) first = first with { Weight = first.Weight + again.Weight };
        if (query.Duplicates is not null || first.Weight == again.Weight) return;
        throw Refusal.At(path, again.Line, $"this edge is on line {first.Line} too, with another weight. "
            + "Set duplicates = \"first\", \"sum\" or \"keep\""
            + (query.IsDirected ? "" : ", or directed = true if each edge goes one way"));
    }

    void CountDuplicate(int line)
    {
        duplicates++;
        if (firstDuplicates.Count == ReadLog.LinesKept && line > firstDuplicates.Max) return;
        firstDuplicates.Add(line);
        if (firstDuplicates.Count > ReadLog.LinesKept) firstDuplicates.Remove(firstDuplicates.Max);
    }

    readonly record struct Arc(int To, int Line, double Weight);
}
