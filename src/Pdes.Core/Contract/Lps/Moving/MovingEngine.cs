using System.Diagnostics;

namespace Pdes.Contract;

/// <summary>
/// Runs any protocol of LPs, and between its steps changes the partition, the protocol or the ranks in use. Such a move
/// is a checkpoint in memory, resumed by a new kernel and engine, so no protocol need know of it and the answer cannot
/// change. A rank that rests keeps a kernel with no LPs, for the tallies that it has.
/// </summary>
sealed class MovingEngine : IEngine
{
    // A young stint takes shorter steps, so that a poor start is soon put right.
    const int StepsPerAge = 4;
    static readonly TimeSpan ShortestStep = TimeSpan.FromMilliseconds(10);

    readonly Placement first;
    readonly ITransport transport;
    readonly IArranger arranger;
    readonly long leastLookahead;
    readonly Stopwatch stintAge = new();
    readonly List<Stint> stints = [];
    Arrangement current;
    KernelEngine engine;
    Frontier? frontier;
    TimeSpan lastRest;

    /// <param name="leastLookahead">Under a protocol that needs lookahead, no link with less may be cut anew.</param>
    public MovingEngine(
        LpProtocol protocol, Placement placement, ITransport transport, IArranger arranger, long leastLookahead)
    {
        first = placement;
        this.transport = transport;
        this.arranger = arranger;
        this.leastLookahead = leastLookahead;
        current = new(protocol, placement.Partition);
        engine = EngineOf(KernelFor(placement));
    }

    public Notices Notices => engine.Notices;

    public Partition Partition => current.Partition;

    bool Rests => transport.Rank >= current.Ranks;

    public void Load(ChunkKind kind, ref MessagePackReader reader) => engine.Load(kind, ref reader);

    public void Start(long? resumedAt)
    {
        engine.Start(resumedAt);
        stints.Add(new(resumedAt ?? 0, current));
    }

    public Frontier Step(long until)
    {
        stintAge.Start();
        if (frontier is { } last && CutAfter(last) < Math.Min(until, last.End) && Review(last) is { } wanted)
        {
            MoveTo(wanted, last);
            arranger.Moved();
        }

        frontier = Advance(until);
        return frontier.Value;
    }

    public void Settle(long time) => engine.Settle(time);

    public Ledger Peek(long time) => engine.Peek(time);

    public void Save(ChunkSink sink) => engine.Save(sink);

    public RankTotals Finish(long time)
    {
        EndStint();
        RankTotals totals = engine.Finish(time);

        // What a resting rank sends next must not be taken for a part of the engine's last exchange.
        if (current.Ranks < transport.Size) transport.Barrier();
        return totals with { Stints = stints };
    }

    public void Dispose() => engine.Dispose();

    /// <summary>The first time that no rank has passed.</summary>
    static long CutAfter(Frontier frontier) => Math.Max(frontier.DoneBefore, frontier.Reached);

    long LeastLookaheadUnder(LpProtocol protocol) => protocol.NeedsLookahead ? leastLookahead : 0;

    RankKernel KernelFor(Placement placement) => transport.Rank < placement.Partition.Ranks
        ? placement.CreateKernel(transport.Team(placement.Partition.Ranks))
        : placement.CreateEmptyKernel();

    KernelEngine EngineOf(RankKernel kernel) =>
        Rests ? new RestingEngine(kernel) : current.Protocol.CreateEngine(kernel);

    Arrangement? Review(Frontier last)
    {
        TimeSheet before = TimeSheet.Now;
        long least = LeastLookaheadUnder(current.Protocol);
        var now = new Situation(current, engine.Kernel, engine.FiguresSoFar(), last.DoneBefore, least);
        Arrangement? wanted = arranger.Review(now);
        TimeSheet.CountAsExtraSince(before);
        return wanted;
    }

    Frontier Advance(long until)
    {
        engine.StepLength = TimeSpan.FromTicks(
            Math.Clamp(stintAge.Elapsed.Ticks / StepsPerAge, ShortestStep.Ticks, Slice.UsualLength.Ticks));
        if (current.Ranks == transport.Size) return engine.Step(until);

        Frontier reached = Rests ? default : StepAtLength(until);
        Frontier all = ShareWithResting(transport.Rank == 0 ? reached : default);
        engine.Kernel.EndBy(all.End);
        return all;
    }

    /// <summary>Joins short steps, as the resting ranks take a moment to wake after each.</summary>
    Frontier StepAtLength(long until)
    {
        var slice = new Slice(Notices, engine.StepLength / 2);
        ITransport team = engine.Kernel.Channels.Transport;
        Frontier reached;
        do reached = engine.Step(until);
        while (reached.DoneBefore < Math.Min(until, reached.End) && team.Least<OnAllRanks>(slice.HasTimeLeft));
        return reached;
    }

    /// <param name="own">Zeros but on rank 0.</param>
    Frontier ShareWithResting(Frontier own)
    {
        long began = Stopwatch.GetTimestamp();
        var backoff = new Backoff(transport);
        Span<long> words = [own.DoneBefore, own.Reached, own.End];
        transport.BeginReduce(Reduction.Sum, words);
        while (!transport.TryEndReduce(words))
        {
            if (Rests) backoff.Doze(began, expected: lastRest);
            else backoff.Wait();
        }

        lastRest = Stopwatch.GetElapsedTime(began);
        return new(DoneBefore: words[0], Reached: words[1], End: words[2]);
    }

    void MoveTo(Arrangement wanted, Frontier last)
    {
        long least = LeastLookaheadUnder(wanted.Protocol);
        Partition partition = Colocation.Confine(wanted.Partition, first.Subject.Blueprint, least);
        long leaving = LeavingFor(partition);
        bool isNewStint = wanted.Protocol != current.Protocol || wanted.Ranks != current.Ranks;
        long cut = CutAfter(last);
        if ((transport.Sum(leaving) == 0 && !isNewStint) || !TrySettle(cut, last)) return;

        TimeSheet before = TimeSheet.Now;
        current = wanted with { Partition = partition };
        ResumeAt(cut, leaving);
        TimeSheet.CountAsExtraSince(before);
        if (!isNewStint) return;
        EndStint();
        stints.Add(new(cut, current));
    }

    void ResumeAt(long cut, long leaving)
    {
        RankKernel kernel = KernelFor(first.With(current.Partition));
        kernel.Succeed(engine.Kernel);
        StateExchange.Run(transport, current.Partition, engine.Kernel.Save, kernel.Load);

        Figures earlier = engine.FiguresSoFar();
        earlier[Figure.Moves] += leaving;
        engine.Dispose();
        engine = EngineOf(kernel);
        engine.Earlier = earlier;
        engine.Start(resumedAt: cut);
    }

    void EndStint()
    {
        stints[^1] = stints[^1] with { Seconds = stintAge.Elapsed.TotalSeconds };
        stintAge.Restart();
    }

    long LeavingFor(Partition next)
    {
        long leaving = 0;
        for (int local = 0; local < engine.Kernel.LocalCount; local++)
            if (next.Locate(current.Partition.IdOf(transport.Rank, local)).Rank != transport.Rank) leaving++;
        return leaving;
    }

    /// <summary>
    /// Lets the ranks that are behind catch up. False if a fault or a stop request is to end the run.
    /// </summary>
    bool TrySettle(long cut, Frontier last)
    {
        while (last.DoneBefore < Math.Min(cut, last.End)) last = Advance(cut);
        if (last.End <= cut) return false;
        engine.Settle(cut);
        return transport.Least(Notices.EarliestEnd) == TimeScale.Never;
    }

    sealed class RestingEngine(RankKernel kernel) : KernelEngine(kernel)
    {
        public override Frontier Step(long until) => throw new InvalidOperationException("This rank rests.");

        protected override void AddFigures(Figures figures)
        {
        }
    }
}
