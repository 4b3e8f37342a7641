using System.Runtime.InteropServices;
using MessagePack;
using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Running;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Engines.Segments;

/// <summary>
/// The protocols made of independent segments: recurrent states, replications and realizations. Its "time" counts segments. Each
/// is a pure function of its number and is entered in a batch by that number, so the rank that runs it does not matter.
/// </summary>
sealed class SegmentEngine : IEngine
{
    readonly Model model;
    readonly SegmentPlan plan;
    readonly ITransport transport;
    readonly WorkQueue queue;
    readonly SegmentRunner runner;
    readonly Figures figures = new() { [Figure.Segments] = 0 };
    readonly Ledger ledger;

    // Sums for the report: arrivals, overshoot, and the visits to each matching state.
    readonly long[] recurrence;
    readonly List<(long Index, Segment Segment)> finished = [];
    long done;

    public SegmentEngine(Model model, SegmentPlan plan, ITransport transport, Func<bool> wantsStop)
    {
        (this.model, this.plan, this.transport, queue, ledger) = (model, plan, transport, new(transport), model.NewLedger());
        recurrence = new long[2 + (plan.Matching?.States.Length ?? 0)];
        runner = new(model, plan.Matching, () =>
        {
            queue.Serve();
            return !wantsStop();
        });
    }

    public Notices Notices { get; } = new();

    public IEnumerable<byte[]> Save() =>
        [Checkpointing.Chunk(ledger), Checkpointing.Chunk(ChunkKind.Engine, (ref writer) => writer.Write(MemoryMarshal.AsBytes(recurrence.AsSpan())))];

    public void Load(ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Tallies) ledger.Absorb(ref reader);
        else if (transport.Rank == 0) Reduction.Sum.Fold(recurrence, MemoryMarshal.Cast<byte, long>(reader.ReadByteArray()));
    }

    public void Start(long? resumedAt)
    {
        done = resumedAt ?? 0;

        // The start of one segment, given up at once, gets the model's code compiled.
        int polls = 0;
        new SegmentRunner(model, plan.Matching, () => polls++ == 0).Run(0, plan.QuotaOf(0));
    }

    public Frontier Step(long until)
    {
        // A segment that is given up or fails leaves a gap, and only what comes before the first gap counts.
        Span<long> least = [TimeScale.Never, plan.Count];
        long gap = TimeScale.Never, failed = plan.Count;
        long handedOut = queue.Run(done, Math.Min(until, done + plan.MostPerRound(model)), index =>
        {
            Segment? segment = runner.Run(index, plan.QuotaOf(index));
            if (segment is null) gap = index;
            else finished.Add((index, segment));
            if (segment?.Fault is not { } fault) return segment is not null;
            Notices.Add(fault with { At = new() { Time = index }, Text = $"In segment {index}: {fault.Text}" });
            (gap, failed) = (index + 1, index + 1);
            return false;
        });
        (least[0], least[1]) = (Math.Min(gap, handedOut), failed);
        transport.Reduce(Reduction.Min, least);

        done = least[0];
        foreach ((long index, Segment segment) in finished)
            if (index < done) Enter(index, segment);
        finished.Clear();
        return new(done, done, least[1]);
    }

    public void Settle(long time)
    {
    }

    public Ledger Peek(long time) => ledger.Copy();

    public RankTotals Finish(long time)
    {
        long[] sums = [.. recurrence];
        transport.Reduce(Reduction.Sum, sums);
        Recurrence? found = plan.Matching is { } matching ? new(matching, sums[2..], sums[0], (double)sums[1] / Math.Max(1, time), model.Settings.EndArrivals is not null) : null;
        return new(ledger, figures, Notices.EarliestFault) { Findings = new(found) };
    }

    public void Dispose()
    {
    }

    void Enter(long index, Segment segment)
    {
        ledger.AbsorbAsBatch(segment.Ledger, index, segment.Ticks);
        if (plan.MayBeBiased) ledger.AbsorbHeads(segment.Ledger, index, segment.Ticks);
        figures[Figure.Events] += segment.Events;
        figures[Figure.Segments]++;
        if (segment.Watch is not { } watch) return;
        Quota quota = plan.QuotaOf(index);
        recurrence[0] += watch.Arrivals;
        recurrence[1] += watch.Arrivals - quota.Arrivals ?? segment.Ticks - quota.Ticks;
        for (int state = 0; state < watch.Visits.Length; state++) recurrence[2 + state] += watch.Visits[state];
    }
}
