using System.Diagnostics;
using Pdes.Arrivals;

namespace Pdes.Engines.Relaxation;

/// <summary>What a rank tells the others about its sub-interval. All but the speed are backlogs, in ticks.</summary>
/// <param name="Start">What the latest pass began with.</param>
/// <param name="End">What it left.</param>
/// <param name="FirstEnd">What the first pass left.</param>
/// <param name="Absorbs">Any start up to this also leaves <paramref name="FirstEnd"/>.</param>
/// <param name="Speed">The cells a second of the first pass; 0 if it was too short to tell.</param>
readonly record struct PathEnds(long Start, long End, long FirstEnd, long Absorbs, long Speed);

/// <summary>One rank's passes over its sub-interval. Arrivals are not kept: a repeat makes them again.</summary>
sealed class SubInterval(
    IRelaxableQueue queue, ArrivalStream arrivals, Ledger ledger, Ledger correction, Figures figures)
{
    const int FewestCellsTimed = 100_000;

    readonly SourceCursor[] startCursors = new SourceCursor[queue.Sources.Count];
    long from, to, firstStart;

    public PathEnds Ends { get; private set; }

    [MethodImpl(AggressiveOptimization)]
    public void FirstPass(long from, long to, long backlog, ReadOnlySpan<SourceCursor> cursors)
    {
        (this.from, this.to) = (from, to);
        firstStart = backlog;
        ledger.Cover(to);
        cursors.CopyTo(startCursors);
        arrivals.MoveTo(from, cursors);

        // Idle time uses up any extra backlog. But a loss on this path can put another path up to one arrival's
        // work above it again, so idle time counts only once that much more of it has followed the loss.
        long idle = 0, idleOwed = 0, absorbs = 0;
        long cells = 0;
        long began = Stopwatch.GetTimestamp();
        long service = queue.ServiceTicks;
        long largestWork = queue.UnlikeArrivals?.LargestWork ?? service;
        for (long time = from; time < to; time = arrivals.Time)
        {
            (Passage passage, long offered) = NextBlock().OfferTo(queue, backlog, new(ledger, time));
            long busy = backlog + (offered - passage.Lost) * service - passage.Backlog;
            long idleInBlock = arrivals.Time - time - busy;
            idle += idleInBlock;
            idleOwed = passage.Lost > 0 ? largestWork : idleOwed - idleInBlock;
            if (idleOwed <= 0) absorbs = idle;
            backlog = passage.Backlog;
            cells += offered;
        }

        figures[Figure.Events] += cells;
        long speed = cells < FewestCellsTimed ? 0 : (long)(cells / Stopwatch.GetElapsedTime(began).TotalSeconds);
        Ends = new(firstStart, End: backlog, FirstEnd: backlog, absorbs, speed);
    }

    /// <summary>Follows the path from another start beside the first until they meet; keeps the difference.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void RepeatPass(long start)
    {
        bool absorbsAnyStart = Ends.Absorbs >= queue.MaxBacklog;
        if (start <= Ends.Absorbs)
            figures[absorbsAnyStart ? RelaxationFigures.FinalAtOnce : RelaxationFigures.AbsorbedByIdleTime]++;

        correction.Clear();
        arrivals.MoveTo(from, startCursors);
        long first = firstStart;
        long repeated = start;
        long cells = 0;
        for (long time = from; time < to && repeated != first; time = arrivals.Time)
        {
            ArrivalBlock block = NextBlock();
            first = block.OfferTo(queue, first, new(correction, time, retracts: true)).Passage.Backlog;
            (Passage passage, long offered) = block.OfferTo(queue, repeated, new(correction, time));
            repeated = passage.Backlog;
            cells += offered;
        }

        figures[RelaxationFigures.RepeatedCells] += cells;
        Ends = Ends with { Start = start, End = repeated == first ? Ends.FirstEnd : repeated };
    }

    /// <summary>Makes the latest pass the one that counts.</summary>
    public void Commit()
    {
        if (Ends.Start != firstStart) ledger.Absorb(correction);
    }

    [MethodImpl(AggressiveInlining)]
    ArrivalBlock NextBlock() => arrivals.Next(Math.Min(to, ledger.NextEdge(arrivals.Time)));
}
