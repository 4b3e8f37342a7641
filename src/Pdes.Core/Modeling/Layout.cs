namespace Pdes.Modeling;

/// <summary>Collects a model's LPs and links.</summary>
public sealed class Layout<TMessage> where TMessage : unmanaged
{
    // Placement tells no more parts of a model apart.
    const int MostLoads = 1 << 15;

    readonly Blueprint<TMessage> blueprint;

    internal Layout(Blueprint<TMessage> blueprint) => this.blueprint = blueprint;

    /// <summary>
    /// Adds <paramref name="count"/> LPs with the next free ids. <paramref name="create"/> gets an index
    /// from 0, and is called only on the rank that hosts that LP.
    /// </summary>
    public ProcessRange Add<TProcess>(int count, Func<int, TProcess> create)
        where TProcess : struct, IProcess<TMessage> =>
        blueprint.Add(count, create);

    /// <summary>
    /// Lets every LP of <paramref name="from"/> send to every LP of <paramref name="to"/>, at least
    /// <paramref name="lookahead"/> ticks ahead. An LP needs no link to itself.
    /// </summary>
    /// <param name="traffic">
    /// The messages expected from each sender, relative to other links. It guides placement alone.
    /// </param>
    public void Connect(ProcessRange from, ProcessRange to, long lookahead, double traffic = 1) =>
        blueprint.Connect(new Link(from, to, lookahead, traffic));

    /// <summary>
    /// The same for one LP at each end. A send over the wire that it returns need not look the link up, which is faster
    /// where LPs have many.
    /// </summary>
    public Wire Join(int from, int to, long lookahead)
    {
        Connect(from, to, lookahead);
        return new(from, to, lookahead);
    }

    /// <summary>
    /// Lets each of <paramref name="nodes"/> send to its neighbours in the graph, at least <paramref name="lookahead"/>
    /// ticks ahead, and weighs it by one more than its degree. Node n is the LP <c>nodes.First + n</c>.
    /// </summary>
    public void ConnectGraph(ProcessRange nodes, Graph graph, long lookahead)
    {
        if (nodes.Count != graph.NodeCount)
            throw new ModelException($"The graph has {graph.NodeCount} nodes, but was given {nodes.Count} LPs.");
        int first = nodes.First;
        foreach (int[] degrees in graph.Degrees().Chunk(1 + nodes.Count / MostLoads))
        {
            Weigh(new(first, degrees.Length), 1 + degrees.Average());
            first += degrees.Length;
        }

        blueprint.ConnectArcs(nodes, graph.Arcs(), graph.ArcCount, lookahead);
    }

    /// <summary>
    /// Gives each of these LPs an expected load, relative to the others. A model that does so is placed by the
    /// <c>graph</c> partition unless the user says otherwise, and its other LPs count as having none.
    /// </summary>
    public void Weigh(ProcessRange processes, double load) => blueprint.Weigh(processes, load);

    /// <summary>
    /// Says how many events will be pending at once, so that a model too large for memory is refused before it starts.
    /// </summary>
    public void ExpectEvents(long pending) => blueprint.ExpectEvents(pending);

    /// <summary>Says the same of the LPs' collections, in bytes for all of them together.</summary>
    public void ExpectBytes(double bytes) => blueprint.StateBytes += bytes;

    /// <summary>Places an LP on <paramref name="rank"/>, modulo the number of ranks.</summary>
    public void Pin(int process, int rank) => blueprint.Pin(process, rank);

    /// <summary>
    /// Lets any LP call <see cref="Context{TMessage}.Stop"/>. The request has to reach every LP, so
    /// <paramref name="notice"/> limits the lookahead of the whole model. It counts as at least one tick.
    /// </summary>
    public void AllowStop(long notice = 0) => blueprint.StopNotice = Math.Clamp(notice, 1, TimeScale.MaxTicks);

    /// <summary>Says what to call an LP in messages to the user, given its id.</summary>
    public void NameProcesses(Func<int, string> nameOf) => blueprint.NameOf = nameOf;
}
