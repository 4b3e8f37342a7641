namespace Pdes.Engines.TimeWarp;

/// <summary>
/// Jefferson's Time Warp: run events without waiting, and roll an LP back when one comes late. The GVT is found while
/// the ranks work on. Each begins a drain; once that has ended, only what was sent after its beginning can be in
/// transit, and the sender counts that in its share of a non-blocking reduction.
/// </summary>
sealed class TimeWarpEngine<TMessage> : KernelEngine where TMessage : unmanaged
{
    const int EventsPerPoll = 384, SafeEventsPerPoll = 2048, EventsPerRound = 1152;

    readonly RankKernel<TMessage> kernel;
    readonly TimeWarpCounts counts = new();
    readonly Journal<TMessage> journal;
    readonly Throttle throttle;
    readonly HorizonSampler horizon;
    readonly SafeTime safe;
    readonly double mostWasteToRerun;
    SpotTimer committing;
    long gvt;

    // Nothing at or past it has been made final here.
    long reached;

    /// <summary>Collective.</summary>
    public TimeWarpEngine(RankKernel<TMessage> kernel, double mostWasteToRerun) : base(kernel)
    {
        this.mostWasteToRerun = mostWasteToRerun;
        safe = new(kernel);
        this.kernel = kernel;
        journal = new(kernel, counts);
        horizon = new(kernel.LocalCount, journal.LocalVirtualTime);
        throttle = new(Transport.IsCrowded);
    }

    enum Phase
    {
        Working,
        Draining,
        Reducing,
    }

    public override Frontier Step(long until)
    {
        Slice slice = NewSlice();
        GvtShare all;
        do
        {
            all = RunRound(until, slice);
            CollectFossils(all, until);
        }
        while (all.HasTimeLeft && gvt < Math.Min(until, kernel.End));

        // A safe event may have ended the run on one rank since that gave its last share.
        Standing standing = Transport.Least(new Standing(Math.Max(reached, FinalBefore(until)), kernel.End));
        kernel.EndBy(standing.End);
        return new(gvt, standing.Reached, standing.End);
    }

    public override void Settle(long time)
    {
        journal.RollBackTo(time);
        Channels.Drain();
        journal.Commit(time);
        gvt = Math.Min(gvt, time);
        safe.ReturnTo(time);
    }

    public override void Dispose()
    {
        journal.Dispose();
        base.Dispose();
    }

    protected override void Attach()
    {
        // Between hosts, one GVT round follows another without a pause.
        Channels.GathersUntilDrain = true;
        kernel.Router = journal;
        kernel.UseLoops(new JournalledLoops());
        HotCode.Compile([this, journal.Effects]);
    }

    protected override void AddFigures(Figures figures) => counts.AddTo(figures);

    protected override Findings? GatherFindings(long time, Figures own) =>
        horizon.Gather(Transport, kernel.ProcessCount, time, own[Figure.Events]);

    /// <summary>Runs events until a new GVT is known.</summary>
    [MethodImpl(AggressiveOptimization)]
    GvtShare RunRound(long until, Slice slice)
    {
        var backoff = new Backoff(Transport);
        long roundIsDueAt = kernel.Executed + EventsPerRound;
        Phase phase = Phase.Working;
        while (true)
        {
            bool worked = Speculate(until);
            if (phase == Phase.Working
                && (!worked || kernel.Executed >= roundIsDueAt || Channels.DrainRequested || !slice.HasTimeLeft))
            {
                Channels.BeginDrain();
                journal.LeastSent = TimeScale.Never;
                phase = Phase.Draining;
            }

            if (phase == Phase.Draining && Channels.TryEndDrain())
            {
                long earliest = Math.Min(kernel.NextTime, journal.LeastSent);
                Transport.BeginLeast(new GvtShare(earliest, journal.LeastSent, Notices.EarliestEnd, slice.HasTimeLeft));
                phase = Phase.Reducing;
            }

            if (phase == Phase.Reducing && Transport.TryEndLeast(out GvtShare all)) return all;
            if (worked) backoff.Reset();
            else backoff.Wait();
        }
    }

    /// <summary>Returns whether any event ran.</summary>
    [MethodImpl(AggressiveInlining)]
    bool Speculate(long until)
    {
        Channels.Receive();

        // Resting until the round ends lets the anti-messages catch up.
        if (journal.HasSeenChase)
        {
            Channels.FlushEvents();
            return false;
        }

        long limit = Math.Min(until, throttle.Limit(gvt, journal.Bytes));
        int events = RunSafely(Math.Min(until, safe.Value));
        if (events < EventsPerPoll) events += RunAhead(limit);
        bool worked = events > 0;
        Channels.FlushEvents();
        if (!worked && kernel.NextTime < until) throttle.NoteHeldBack();
        return worked;
    }

    /// <summary>Runs events that nothing can undo, once all those before them are final. Returns how many.</summary>
    [MethodImpl(AggressiveOptimization)]
    int RunSafely(long limit)
    {
        long next = kernel.NextTime;
        if (next >= Math.Min(limit, Math.Min(kernel.End, Notices.EarliestEnd))) return 0;
        journal.Commit(next);
        reached = Math.Max(reached, next);
        if (!journal.IsEmpty) return 0;

        journal.Logging = Logging.Off;
        int events = kernel.Execute(Math.Min(limit, Notices.EarliestEnd), SafeEventsPerPoll);
        if (events > 0) reached = Math.Max(reached, kernel.Current.Time + 1);
        return events;
    }

    [MethodImpl(AggressiveInlining)]
    int RunAhead(long limit)
    {
        journal.Logging = throttle.Waste <= mostWasteToRerun ? Logging.Light : Logging.Full;

        // The kernel loses count of the events before one that throws, and here that one may yet be undone.
        long opened = journal.Opened, executed = kernel.Executed;
        int events = kernel.Execute(limit, EventsPerPoll);
        if (journal.Opened > opened) journal.EndBurst();
        counts.UncountedEvents += journal.Opened - opened - (kernel.Executed - executed);
        return events;
    }

    [MethodImpl(AggressiveOptimization)]
    void CollectFossils(GvtShare all, long until)
    {
        gvt = all.Earliest;
        safe.Follow(all);
        journal.HasSeenChase = false;
        counts.GvtRounds++;
        horizon.Consider(counts.GvtRounds, gvt, kernel.Executed);

        // A stop request or a fault is real once the GVT has reached the end that it asks for.
        if (all.EarliestEnd <= gvt) kernel.EndBy(all.EarliestEnd);
        committing.Start();
        journal.Commit(FinalBefore(until));
        committing.StopAndAddTo(ref TimeSheet.OfThread.Extra);
        throttle.Review(kernel.Executed, counts.RolledBackEvents, journal.Bytes);

        // Entries are freed oldest first, so one that is far ahead can pin all that came after it.
        if (journal.Bytes < 2 * Throttle.JournalBudget) return;
        journal.RollBackTo(TimeScale.Add(gvt, 1));
        journal.Commit(FinalBefore(until));
    }

    long FinalBefore(long until) => Math.Min(gvt, Math.Min(until, kernel.End));

    readonly record struct Standing(Greatest Reached, long End);
}

/// <summary>A rank's share of a GVT round, or the least of all shares.</summary>
/// <param name="Earliest">Of the events pending or in transit.</param>
/// <param name="InTransit">Of those that may be in transit.</param>
/// <param name="EarliestEnd">Of the stop requests and faults, final or not.</param>
readonly record struct GvtShare(long Earliest, long InTransit, long EarliestEnd, OnAllRanks HasTimeLeft);
