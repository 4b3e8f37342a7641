using MessagePack;
using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Native;
using Pdes.Running;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Engines.TimeWarp;

/// <summary>
/// Jefferson's Time Warp: run events without waiting, and roll an LP back when one comes late. The GVT is found while
/// the ranks work on. Each closes its channels with a marker; once it has all markers, only what was sent after one can be
/// in transit, and the sender counts that in its share of a non-blocking reduction.
/// </summary>
sealed class TimeWarpEngine<TMessage> : IEngine where TMessage : unmanaged
{
    const int EventsPerPoll = 256, EventsPerRound = 1536;

    readonly RankKernel<TMessage> kernel;
    readonly Channels channels;
    readonly ITransport transport;
    readonly Figures figures = new();
    readonly Journal<TMessage> journal;
    readonly Throttle throttle;
    readonly HorizonSampler horizon;
    long gvt;

    public TimeWarpEngine(RankKernel<TMessage> kernel)
    {
        (this.kernel, channels, transport) = (kernel, kernel.Channels, kernel.Channels.Transport);
        journal = new(kernel, figures);
        horizon = new(kernel.LocalCount, journal.LocalVirtualTime);
        throttle = new(transport.IsCrowded);
        foreach (Figure figure in (Figure[])[Figure.RolledBackEvents, Figure.LongestRollback, Figure.Stragglers, Figure.CascadedRollbacks, Figure.AntiMessages])
            figures[figure] = 0;
    }

    enum Phase
    {
        Working,
        Draining,
        Reducing,
    }

    public Notices Notices => kernel.Notices;

    public void Load(ChunkKind kind, ref MessagePackReader reader) => kernel.Load(kind, ref reader);

    public IEnumerable<byte[]> Save() => kernel.Save();

    public void Start(long? resumedAt)
    {
        if (resumedAt is null) kernel.Start();
        channels.Drain(kernel);
        kernel.Speculate(journal);
        HotCode.Compile([this, journal, journal.Effects]);
    }

    public Frontier Step(long until)
    {
        for (Slice slice = Slice.Begin(); RunRound(until, slice) && gvt < Math.Min(until, kernel.End);)
        {
        }

        long committed = Math.Min(gvt, Math.Min(until, kernel.End));
        return new(gvt, committed, kernel.End);
    }

    public void Settle(long time)
    {
        journal.RollBackTo(time);
        channels.Drain(kernel);
        journal.Commit(time);
        gvt = Math.Min(gvt, time);
    }

    public Ledger Peek(long time)
    {
        kernel.Speculate(null);
        Ledger ledger = kernel.Peek(time);
        kernel.Speculate(journal);
        return ledger;
    }

    public RankTotals Finish(long time)
    {
        kernel.Speculate(null);
        RankTotals outcome = kernel.Finish(time, figures);
        return outcome with { Findings = new(Horizon: horizon.Gather(transport, kernel.ProcessCount, time, figures[Figure.Events])) };
    }

    public void Dispose()
    {
        journal.Dispose();
        kernel.Dispose();
    }

    /// <summary>Runs events until a new GVT is known. Returns whether the slice has time left on all ranks.</summary>
    [MethodImpl(AggressiveOptimization)]
    bool RunRound(long until, Slice slice)
    {
        Span<long> least = stackalloc long[3];
        var backoff = new Backoff(transport);
        long roundAt = kernel.Executed + EventsPerRound;
        for (Phase phase = Phase.Working; ;)
        {
            channels.Receive(kernel);
            bool worked = kernel.Execute(Math.Min(until, throttle.Limit(gvt, journal.Bytes)), EventsPerPoll) > 0;
            channels.FlushEvents();
            if (!worked && kernel.NextTime < until) throttle.NoteHeldBack();

            if (phase == Phase.Working && (!worked || kernel.Executed >= roundAt || channels.DrainRequested || slice.IsOver))
            {
                channels.BeginDrain(kernel);
                (journal.LeastSent, phase) = (TimeScale.Never, Phase.Draining);
            }

            if (phase == Phase.Draining && channels.IsDrained)
            {
                (least[0], least[1], least[2]) = (Math.Min(kernel.NextTime, journal.LeastSent), kernel.Notices.EarliestEnd, slice.IsOver ? 0 : 1);
                transport.BeginReduce(Reduction.Min, least);
                phase = Phase.Reducing;
            }

            if (phase == Phase.Reducing && transport.TryEndReduce(least)) break;
            if (worked) backoff.Reset();
            else backoff.Wait();
        }

        Collect(newGvt: least[0], earliestEnd: least[1], until);
        return least[2] != 0;
    }

    void Collect(long newGvt, long earliestEnd, long until)
    {
        gvt = newGvt;
        horizon.Consider(++figures[Figure.GvtRounds], gvt, kernel.Executed);

        // A stop request or a fault is real once the GVT has reached the end that it asks for.
        if (earliestEnd <= gvt) kernel.EndBy(earliestEnd);
        long final = Math.Min(gvt, Math.Min(until, kernel.End));
        journal.Commit(final);
        throttle.Review(kernel.Executed, figures[Figure.RolledBackEvents], journal.Bytes);

        // Steps are freed oldest first, so one that is far ahead can pin all that came after it.
        if (journal.Bytes < 2 * Throttle.JournalBudget) return;
        journal.RollBackTo(TimeScale.Add(gvt, 1));
        journal.Commit(final);
    }
}
