namespace Pdes.Engines.Segments;

/// <summary>
/// Shares recurrent-state segments, replications or realizations among the ranks. Each is a pure function of its
/// number and is entered in a batch by that number, so the rank that runs it does not matter.
/// </summary>
sealed class SegmentEngine : IEngine
{
    public static readonly Figure Segments = new("segments");

    readonly SegmentPlan plan;
    readonly ITransport transport;
    readonly WorkQueue queue;
    readonly ISegmentRunner runner;
    readonly Ledger ledger;
    readonly RecurrenceSums recurrence;
    readonly List<(long Index, Segment Segment)> finished = [];
    readonly RepeatLog? repeats;
    ulong? savedFingerprint;
    long done;
    long entered, events;

    public SegmentEngine(SegmentPlan plan, Func<bool> wantsStop)
    {
        this.plan = plan;
        transport = plan.Transport;
        queue = new(transport);
        ledger = plan.NewLedger();
        recurrence = new(plan.Matching);
        bool areWholeRuns = plan.Protocol is ReplicationsProtocol && plan.Repeats == plan.Extent;
        if (areWholeRuns && plan.Model.Settings.KeepsEachRun) repeats = new(plan);
        runner = plan.CreateRunner(goOn: () =>
        {
            queue.Serve();
            return !wantsStop();
        });
    }

    public Notices Notices { get; } = new();

    public void Save(ChunkSink sink)
    {
        sink(Chunks.Of(ChunkKind.Tallies, ledger.Write));
        sink(Chunks.Of(ChunkKind.Engine, WriteOwnState));
    }

    public void Load(ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Tallies) ledger.Absorb(ref reader);
        else ReadOwnState(ref reader);
    }

    public void Start(long? resumedAt)
    {
        done = resumedAt ?? 0;
        if (done > 0 && savedFingerprint != plan.Fingerprint)
        {
            throw AgreedFailureException.BadInput("This build plans the run otherwise than the one that wrote the "
                + "checkpoint. Resume with that build, or start again.");
        }

        // The start of one segment, given up at once, gets the model's code compiled.
        int polls = 0;
        plan.CreateRunner(goOn: () => polls++ == 0).Run(0, plan.QuotaOf(0));
    }

    public Frontier Step(long until)
    {
        // A segment that is given up or fails leaves a gap, and only what comes before the first gap counts.
        var own = new Round(FirstGap: TimeScale.Never, End: plan.Extent);
        long handedOut = queue.Run(done, Math.Min(until, done + plan.MostPerRound), index => TryRun(index, ref own));
        Round all = transport.Least(own with { FirstGap = Math.Min(own.FirstGap, handedOut) });

        done = all.FirstGap;
        foreach ((long index, Segment segment) in finished)
            if (index < done) Enter(index, segment);
        finished.Clear();
        return new(done, done, all.End);
    }

    public Ledger Peek(long time) => ledger.Copy();

    public RankTotals Finish(long time)
    {
        var figures = new Figures { [Figure.Events] = events, [Segments] = entered };
        bool countsArrivals = plan.Model.Settings.EndArrivals is not null;
        return new(ledger, figures, recurrence.Gather(transport, time, ledger.SegmentTicks, countsArrivals))
        {
            EachRun = repeats?.Gather(transport),
        };
    }

    public void Dispose()
    {
    }

    void WriteOwnState(ref MessagePackWriter writer)
    {
        recurrence.Write(ref writer);
        if (plan.Fingerprint is { } fingerprint) writer.Write(fingerprint);
    }

    void ReadOwnState(ref MessagePackReader reader)
    {
        if (transport.Rank == 0) recurrence.Absorb(ref reader);
        else reader.Skip();
        if (!reader.End) savedFingerprint = reader.ReadUInt64();
    }

    bool TryRun(long index, ref Round round)
    {
        if (runner.Run(index, plan.QuotaOf(index)) is not { } segment)
        {
            round = round with { FirstGap = index };
            return false;
        }

        finished.Add((index, segment));
        if (segment.Fault is not { } fault) return true;
        string part = plan.Protocol.RepeatsWholeRuns ? "run" : "segment";
        Notices.Add(fault with { At = new() { Time = index }, Text = $"In {part} {index}: {fault.Text}" });
        round = new(FirstGap: index + 1, End: index + 1);
        return false;
    }

    void Enter(long index, Segment segment)
    {
        ledger.AbsorbAsBatch(segment.Ledger, index, segment.Ticks);
        if (plan.MayBeBiased) ledger.AbsorbHeads(segment.Ledger, index, segment.Ticks, SegmentBias.HeadParts);
        repeats?.Add(index, segment);
        events += segment.Events;
        entered++;
        if (segment.Watch is { } watch) recurrence.Add(watch, segment.Ticks, plan.QuotaOf(index));
    }

    readonly record struct Round(long FirstGap, long End);
}
