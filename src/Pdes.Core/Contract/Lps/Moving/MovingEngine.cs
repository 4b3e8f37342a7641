namespace Pdes.Contract;

/// <summary>
/// Runs any protocol of LPs, and moves LPs between its steps. A move is a checkpoint in memory, resumed under another
/// partition by a new kernel and engine, so no protocol need know of it and the answer cannot change.
/// </summary>
/// <param name="leastLookahead">No link with less may come to join two ranks.</param>
sealed class MovingEngine(
    LpProtocol protocol, Placement placement, ITransport transport, IBalancer balancer, long leastLookahead) : IEngine
{
    KernelEngine engine = protocol.CreateEngine(placement.CreateKernel(transport));
    Frontier? frontier;

    public Notices Notices => engine.Notices;

    public Partition Partition => engine.Partition;

    public void Load(ChunkKind kind, ref MessagePackReader reader) => engine.Load(kind, ref reader);

    public void Start(long? resumedAt) => engine.Start(resumedAt);

    public Frontier Step(long until)
    {
        if (frontier is { } last && CutAfter(last) < Math.Min(until, last.End)
            && balancer.Review(engine.Kernel, last.DoneBefore) is { } wanted)
        {
            MoveTo(Allowed(wanted), last);
            balancer.Moved();
        }

        frontier = engine.Step(until);
        return frontier.Value;
    }

    public void Settle(long time) => engine.Settle(time);

    public Ledger Peek(long time) => engine.Peek(time);

    public void Save(ChunkSink sink) => engine.Save(sink);

    public RankTotals Finish(long time) => engine.Finish(time);

    public void Dispose() => engine.Dispose();

    /// <summary>The first time that no rank has passed.</summary>
    static long CutAfter(Frontier frontier) => Math.Max(frontier.DoneBefore, frontier.Reached);

    Placement Allowed(Partition wanted)
    {
        Blueprint blueprint = placement.Subject.Blueprint;
        Partition pinned = wanted.WithPins(blueprint);
        bool cutsShortLink = blueprint.Links.Any(link => link.Lookahead < leastLookahead && !pinned.KeepsInside(link));
        Partition allowed = cutsShortLink ? Colocation.Apply(pinned, blueprint, leastLookahead) : pinned;
        return placement.With(allowed);
    }

    void MoveTo(Placement next, Frontier last)
    {
        long leaving = LeavingFor(next.Partition);
        long cut = CutAfter(last);
        if (transport.Sum(leaving) == 0 || !TrySettle(cut, last)) return;

        RankKernel kernel = next.CreateKernel(transport);
        kernel.Succeed(engine.Kernel);
        StateExchange.Run(transport, next.Partition, engine.Kernel.Save, kernel.Load);
        Figures earlier = engine.FiguresSoFar();
        earlier[Figure.Moves] += leaving;
        engine.Dispose();

        engine = protocol.CreateEngine(kernel);
        engine.Earlier = earlier;
        engine.Start(resumedAt: cut);
    }

    long LeavingFor(Partition next)
    {
        RankKernel kernel = engine.Kernel;
        long leaving = 0;
        for (int local = 0; local < kernel.LocalCount; local++)
            if (next.Locate(kernel.Partition.IdOf(kernel.Rank, local)).Rank != kernel.Rank) leaving++;
        return leaving;
    }

    /// <summary>
    /// Lets the ranks that are behind catch up. False if a fault or a stop request is to end the run.
    /// </summary>
    bool TrySettle(long cut, Frontier last)
    {
        while (last.DoneBefore < Math.Min(cut, last.End)) last = engine.Step(cut);
        if (last.End <= cut) return false;
        engine.Settle(cut);
        return transport.Least(Notices.EarliestEnd) == TimeScale.Never;
    }
}
