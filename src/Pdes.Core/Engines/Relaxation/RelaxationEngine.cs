using Pdes.Arrivals;

namespace Pdes.Engines.Relaxation;

/// <summary>
/// McGough and Mitrani's method. Time is taken an interval at a time, and each rank takes one sub-interval of it. A
/// rank first assumes an empty queue at its start, and repeats its pass until every start equals the end before it.
/// </summary>
sealed class RelaxationEngine : IEngine
{
    // Long enough that meeting costs little; the upper bound keeps a run quick to stop.
    const double WantedCellsPerRank = 1 << 23, MaxCellsPerRank = 1 << 28;
    const double MostCellsRehearsed = 1 << 12;

    readonly Model model;
    readonly IRelaxableQueue queue;
    readonly ITransport transport;
    readonly Ledger ledger;
    readonly Figures figures = RelaxationFigures.AtStart();
    readonly ArrivalStream arrivals;
    readonly SourceSeeker seeker;
    readonly SubInterval own;
    readonly Shares shares;
    readonly long interval;

    // In which each rank gets one.
    readonly double ticksPerCell;

    // Paths and then Cursors, so that one reduction can carry both.
    readonly long[] exchanged;
    readonly int pathWords;

    long time;
    long backlog;
    bool isTimed;

    public RelaxationEngine(Model model, ITransport transport)
    {
        this.model = model;
        this.transport = transport;
        queue = (IRelaxableQueue)model;
        OnOffSource[] sources = [.. queue.Sources];
        ledger = model.NewLedger();
        arrivals = new(queue);
        seeker = new(sources, transport);
        own = new(queue, arrivals, ledger, model.NewLedger(), figures);
        shares = new(transport.Size);
        pathWords = transport.Size * Unsafe.SizeOf<PathEnds>() / sizeof(long);
        exchanged = new long[pathWords + sources.Length * Unsafe.SizeOf<SourceCursor>() / sizeof(long)];
        Array.ConvertAll(sources, SourceCursor.AtStart).CopyTo(Cursors);

        ticksPerCell = transport.Size / sources.Sum(source => source.Rate);
        double wanted = queue.Interval ?? Math.Max(WantedCellsPerRank, 1024.0 * sources.Length) * ticksPerCell;
        interval = (long)Math.Clamp(Math.Min(wanted, MaxCellsPerRank * ticksPerCell), 1, TimeScale.MaxTicks);
    }

    public Notices Notices { get; } = new();

    Span<PathEnds> Paths => MemoryMarshal.Cast<long, PathEnds>(exchanged.AsSpan(0, pathWords));

    /// <summary>Between intervals, where the sources stand.</summary>
    Span<SourceCursor> Cursors => MemoryMarshal.Cast<long, SourceCursor>(exchanged.AsSpan(pathWords));

    public void Save(ChunkSink sink)
    {
        sink(Chunks.Of(ChunkKind.Tallies, ledger.Write));
        if (transport.Rank > 0) return;
        sink(Chunks.Of(ChunkKind.Engine, (ref writer) =>
        {
            writer.Write(backlog);
            writer.Write(MemoryMarshal.AsBytes(Cursors));
        }));
    }

    public void Load(ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Tallies) ledger.Absorb(ref reader);
        if (kind != ChunkKind.Engine) return;
        backlog = reader.ReadInt64();
        reader.ReadByteArray().CopyTo(MemoryMarshal.AsBytes(Cursors));
    }

    public void Start(long? resumedAt)
    {
        time = resumedAt ?? 0;
        Rehearse();

        // On a crowded host a rank's time is mostly that of the others.
        isTimed = transport.Least<OnAllRanks>(!transport.IsCrowded);
    }

    public Frontier Step(long until)
    {
        int passes = RunInterval(own, Math.Min(NextLength(), until - time));
        figures[RelaxationFigures.Intervals]++;
        figures[RelaxationFigures.Passes] += passes;
        figures[RelaxationFigures.MostPasses] = Math.Max(figures[RelaxationFigures.MostPasses], passes);
        return new(time, time, model.Settings.End);
    }

    public Ledger Peek(long time) => ledger.Copy();

    public RankTotals Finish(long time) => new(ledger, figures);

    public void Dispose() => arrivals.Dispose();

    /// <summary>The first intervals are short, to learn the ranks' speeds early.</summary>
    long NextLength()
    {
        if (queue.Interval is not null || transport.Size == 1 || !isTimed) return interval;
        int halvings = (int)Math.Max(0, 4 - 2 * figures[RelaxationFigures.Intervals]);
        return Math.Max(1, interval >> halvings);
    }

    /// <summary>A few blocks that count for nothing get the code compiled, so that no rank stalls the others.</summary>
    void Rehearse()
    {
        long start = time;
        long startBacklog = backlog;
        SourceCursor[] startCursors = [.. Cursors];

        HotCode.Compile([queue], typeof(LogHistogram), typeof(PackedIntegers));
        var part = new SubInterval(queue, arrivals, model.NewLedger(), model.NewLedger(), new());
        double rehearsed = Math.Min((double)arrivals.TypicalSpan * transport.Size, MostCellsRehearsed * ticksPerCell);
        long span = (long)Math.Min(rehearsed, (model.Settings.End - time) / 2);
        RunInterval(part, span);
        part.RepeatPass(queue.MaxBacklog);
        part.Commit();

        time = start;
        backlog = startBacklog;
        startCursors.CopyTo(Cursors);
    }

    int RunInterval(SubInterval part, long length)
    {
        long from = time + shares.Start(transport.Rank, length);
        long to = time + shares.Start(transport.Rank + 1, length);
        time += length;
        seeker.Seek(Cursors, from);
        part.FirstPass(from, to, transport.Rank == 0 ? backlog : 0, Cursors);
        if (transport.Rank == transport.Size - 1) arrivals.Save(Cursors);
        else Cursors.Clear();

        int passes = Relax(part);
        part.Commit();
        if (isTimed) shares.Learn(Paths);
        return passes;
    }

    /// <summary>Finds the fixed point, leaves the interval's last backlog, and returns the passes needed.</summary>
    int Relax(SubInterval part)
    {
        for (int passes = 1; ; passes++)
        {
            Paths.Clear();
            Paths[transport.Rank] = part.Ends;
            transport.Reduce(Reduction.Sum, passes == 1 ? exchanged : exchanged.AsSpan(0, pathWords));
            Chain chain = FollowEnds();

            // An absorbed start changes no one else's, so its pass can wait until the start is final.
            bool mattersNow = chain.IsSettled || chain.OwnStart > part.Ends.Absorbs;
            if (chain.OwnStart != part.Ends.Start && mattersNow) part.RepeatPass(chain.OwnStart);
            if (!chain.IsSettled) continue;
            backlog = chain.LastEnd;
            return chain.AnyStartChanged ? passes + 1 : passes;
        }
    }

    /// <summary>Every rank follows the whole chain of ends, so all reach one verdict with no more messages.</summary>
    Chain FollowEnds()
    {
        long carried = backlog;
        long ownStart = 0;
        bool isSettled = true;
        bool anyChanged = false;
        for (int rank = 0; rank < transport.Size; rank++)
        {
            PathEnds path = Paths[rank];
            if (rank == transport.Rank) ownStart = carried;
            bool changed = carried != path.Start;
            bool isAbsorbed = changed && carried <= path.Absorbs;
            anyChanged |= changed;
            isSettled &= !changed || isAbsorbed;
            carried = isAbsorbed ? path.FirstEnd : path.End;
        }

        return new(ownStart, carried, isSettled, anyChanged);
    }

    readonly record struct Chain(long OwnStart, long LastEnd, bool IsSettled, bool AnyStartChanged);
}
