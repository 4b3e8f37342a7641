using System.Runtime.InteropServices;
using MessagePack;
using Pdes.Arrivals;
using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Native;
using Pdes.Running;
using Pdes.Statistics;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Engines.Relaxation;

/// <summary>
/// McGough and Mitrani's method. Time is taken an interval at a time, and each rank takes one sub-interval of it.
/// A rank first assumes an empty queue at its start, and repeats its pass until every start equals the end before it.
/// </summary>
sealed class RelaxationEngine : IEngine
{
    // Long enough that meeting costs little; the upper bound keeps a run quick to stop.
    const double WantedCellsPerRank = 1 << 23, MaxCellsPerRank = 1 << 28;

    readonly Model model;
    readonly IRelaxableQueue queue;
    readonly ITransport transport;
    readonly Ledger ledger;
    readonly Figures figures = new();
    readonly ArrivalStream arrivals;
    readonly SourceSeeker seeker;
    readonly SubInterval own;
    readonly Shares shares;
    readonly long interval, end;

    // Paths and then Cursors, so that one reduction can carry both.
    readonly long[] exchanged;
    readonly int pathWords;
    long time, backlog;
    bool isTimed;

    public RelaxationEngine(Model model, IRelaxableQueue queue, ITransport transport, double cellsPerRank = WantedCellsPerRank)
    {
        (this.model, this.queue, this.transport, end) = (model, queue, transport, model.Settings.End);
        OnOffSource[] sources = [.. queue.Sources];
        double rate = queue.Sources.Sum(source => source.Rate);
        ledger = model.NewLedger();
        arrivals = new(queue);
        seeker = new(sources, transport);
        own = new(queue, arrivals, ledger, model.NewLedger(), figures);
        shares = new(transport.Size);
        pathWords = transport.Size * Unsafe.SizeOf<PathEnds>() / sizeof(long);
        exchanged = new long[pathWords + sources.Length * Unsafe.SizeOf<SourceCursor>() / sizeof(long)];
        Array.ConvertAll(sources, SourceCursor.AtStart).CopyTo(Cursors);

        double ticksPerCell = transport.Size / rate, wanted = queue.Interval ?? Math.Max(cellsPerRank, 1024.0 * sources.Length) * ticksPerCell;
        interval = (long)Math.Clamp(Math.Min(wanted, MaxCellsPerRank * ticksPerCell), 1, TimeScale.MaxTicks);
        figures[Figure.RepeatedCells] = figures[Figure.FinalAtOnce] = figures[Figure.AbsorbedByIdleTime] = 0;
    }

    public Notices Notices { get; } = new();

    Span<PathEnds> Paths => MemoryMarshal.Cast<long, PathEnds>(exchanged.AsSpan(0, pathWords));

    /// <summary>Between intervals, where the sources stand.</summary>
    Span<SourceCursor> Cursors => MemoryMarshal.Cast<long, SourceCursor>(exchanged.AsSpan(pathWords));

    public IEnumerable<byte[]> Save() => transport.Rank > 0 ? [Checkpointing.Chunk(ledger)] :
    [
        Checkpointing.Chunk(ledger),
        Checkpointing.Chunk(ChunkKind.Engine, (ref writer) =>
        {
            writer.Write(backlog);
            writer.Write(MemoryMarshal.AsBytes(Cursors));
        }),
    ];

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
        Span<long> hasOwnCore = [transport.IsCrowded ? 0 : 1];
        transport.Reduce(Reduction.Min, hasOwnCore);
        isTimed = hasOwnCore[0] == 1;
    }

    public Frontier Step(long until)
    {
        // The first intervals are short, to learn the ranks' speeds early.
        long length = queue.Interval is null && transport.Size > 1 && isTimed ? interval >> (int)Math.Max(0, 4 - 2 * figures[Figure.Intervals]) : interval;
        int passes = RunInterval(own, Math.Min(Math.Max(1, length), until - time));
        figures[Figure.Intervals]++;
        figures[Figure.RelaxationPasses] += passes;
        figures[Figure.MaxRelaxationPasses] = Math.Max(figures[Figure.MaxRelaxationPasses], passes);
        return new(time, time, end);
    }

    public void Settle(long time)
    {
    }

    public Ledger Peek(long time) => ledger.Copy();

    public RankTotals Finish(long time) => new(ledger, figures);

    public void Dispose() => arrivals.Dispose();

    /// <summary>A few blocks that count for nothing get all the code compiled, so that ranks do not stall one another over it.</summary>
    void Rehearse()
    {
        (long start, long startBacklog, SourceCursor[] startCursors) = (time, backlog, [.. Cursors]);
        var trial = new SubInterval(queue, arrivals, model.NewLedger(), model.NewLedger(), new());
        HotCode.Compile([queue], typeof(LogHistogram));
        RunInterval(trial, (long)Math.Min((double)arrivals.TypicalSpan * transport.Size, (end - time) / 2));
        trial.RepeatPass(queue.MaxBacklog);
        trial.Commit();
        (time, backlog) = (start, startBacklog);
        startCursors.CopyTo(Cursors);
    }

    int RunInterval(SubInterval part, long length)
    {
        long from = time + shares.Start(transport.Rank, length), to = time + shares.Start(transport.Rank + 1, length);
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

    /// <summary>Iterates to the fixed point, leaves the interval's last backlog, and returns the passes needed.</summary>
    int Relax(SubInterval part)
    {
        for (int passes = 1; ; passes++)
        {
            Paths.Clear();
            Paths[transport.Rank] = part.Ends;
            transport.Reduce(Reduction.Sum, passes == 1 ? exchanged : exchanged.AsSpan(0, pathWords));

            // Every rank follows the whole chain of ends, so all reach the same verdict with no more messages.
            long carried = backlog, ownStart = 0;
            bool settled = true, anyRepeats = false;
            for (int rank = 0; rank < transport.Size; rank++)
            {
                PathEnds path = Paths[rank];
                if (rank == transport.Rank) ownStart = carried;
                bool changed = carried != path.Start, absorbed = changed && carried <= path.Absorbs;
                anyRepeats |= changed;
                settled &= !changed || absorbed;
                carried = absorbed ? path.FirstEnd : path.End;
            }

            // An absorbed start changes no one else's, so its pass can wait until the start is final.
            if (ownStart != part.Ends.Start && (settled || ownStart > part.Ends.Absorbs)) part.RepeatPass(ownStart);
            if (!settled) continue;
            backlog = carried;
            return anyRepeats ? passes + 1 : passes;
        }
    }
}
