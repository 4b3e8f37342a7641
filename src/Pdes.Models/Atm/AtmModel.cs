using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>
/// A switch whose sources can be entered at any time, so that it also runs by relaxation. Both forms draw the same
/// numbers and keep the same tallies.
/// </summary>
sealed class AtmModel : SwitchModel, ISizableQueue, ISplittableQueue, IReplayModel
{
    readonly GroupService? groupService;

    public AtmModel(ScenarioKeys keys) : base(keys)
    {
        if (TellsGroupsApart || Packets is not null) groupService = new(this, Groups);
    }

    long? IRelaxableQueue.Interval => Interval is { } length ? Time.ToTicks(length) : null;

    long IRelaxableQueue.ServiceTicks => Buffer.Service;

    long IRelaxableQueue.MaxBacklog => Buffer.Room + Buffer.Service;

    IUnlikeArrivals? IRelaxableQueue.UnlikeArrivals => groupService;

    string ISizableQueue.SizeKey => "buffer";

    [MethodImpl(AggressiveOptimization)]
    Passage IRelaxableQueue.Serve(long backlog, long from, long to, ReadOnlySpan<long> arrivals, Recorder recorder)
    {
        (long freeAt, long lost, Int128 waited) = Buffer.Offer(from + backlog, arrivals, UsesPackets, recorder);
        return AccountForCells(backlog, from, to, arrivals, freeAt, lost, waited, recorder);
    }

    [MethodImpl(AggressiveOptimization)]
    void ISizableQueue.ServeSizes(
        ReadOnlySpan<Model> sizes, Span<long> backlogs, long from, long to,
        ReadOnlySpan<long> arrivals, Recorders recorders)
    {
        Span<BufferLanes.Lane> lanes = stackalloc BufferLanes.Lane[sizes.Length];
        for (int size = 0; size < sizes.Length; size++)
            lanes[size] = new(((AtmModel)sizes[size]).Buffer.Room, from + backlogs[size]);

        BufferLanes.Offer(Buffer.Service, lanes, arrivals, recorders);
        for (int size = 0; size < sizes.Length; size++)
        {
            (_, long freeAt, long lost, Int128 waited) = lanes[size];
            backlogs[size] = ((AtmModel)sizes[size])
                .AccountForCells(backlogs[size], from, to, arrivals, freeAt, lost, waited, recorders[size]).Backlog;
        }
    }

    long IReplayModel.FindEnd() => ReplayEnd.Find(GroupOfSource);

    LossRule ISplittableQueue.LossRuleOf(int source) =>
        new(GroupOf(source).Buffer.Room, GroupOf(source).Losses?.Lost ?? Lost);

    /// <summary>Enters a stretch of relaxation in the tallies.</summary>
    [MethodImpl(AggressiveInlining)]
    public Passage Account(long backlog, long backlogLeft, long cells, long lost, Int128 waited, Recorder recorder)
    {
        recorder.Add(Cells, cells);
        recorder.Add(Lost, lost);
        recorder.Add(Waited, waited);
        recorder.Add(CarriedWork, backlog - backlogLeft);
        recorder.Add(CarriedArea, Buffer.TimeLeftInside(backlog) - Buffer.TimeLeftInside(backlogLeft));
        return new(backlogLeft, lost);
    }

    protected override void AddSources(Layout<Signal> layout) => layout.Add(Sources.Count, _ => new SourceProcess());

    [MethodImpl(AggressiveInlining)]
    Passage AccountForCells(
        long backlog, long from, long to, ReadOnlySpan<long> arrivals,
        long freeAt, long lost, Int128 waited, Recorder recorder)
    {
        if (IsSampled(from) || (from >> SpanBits) / SpansPerSample != (to >> SpanBits) / SpansPerSample)
            Sample(from + backlog, arrivals, recorder);
        return Account(backlog, Math.Max(0, freeAt - to), arrivals.Length, lost, waited, recorder);
    }

    [MethodImpl(AggressiveOptimization)]
    void Sample(long freeAt, ReadOnlySpan<long> arrivals, Recorder recorder)
    {
        foreach (long arrival in arrivals)
        {
            long wait = CellBuffer.Wait(freeAt, arrival);
            if (IsSampled(arrival)) recorder.Count(Backlogs, wait);
            if (wait <= Buffer.Room) freeAt = arrival + wait + Buffer.Service;
        }
    }
}
