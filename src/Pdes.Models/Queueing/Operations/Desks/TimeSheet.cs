namespace Pdes.Models.Queueing.Operations;

/// <summary>
/// Adds up the time of a station's servers, in all and by period of the cycle. It keeps the sums over a few events, and
/// then enters them together.
/// </summary>
struct TimeSheet
{
    const int PassesPerEntry = 16;

    Step period;

    // Ticks of one server since the last entry.
    long worked, paid;
    long lastEntry, elapsedUntil;

    // The end of the period or of the warm-up, or before the sums could overflow.
    long nextEntry;
    int passes;

    public long Since { get; private set; }

    /// <summary>That of <see cref="Since"/>.</summary>
    public readonly int Period => period.Index;

    public void Start(Station station, Network network) =>
        period = station.Accounts.Periods.Length > 0 ? network.Periods!.First : Step.Endless;

    /// <summary>Call before either number of servers changes.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Pass(long until, int busy, int staffed, Station station, ref Context<Memo> sim)
    {
        passes++;
        if (until >= nextEntry || passes == PassesPerEntry)
        {
            EnterUntil(until, busy, staffed, station, ref sim);
            return;
        }

        worked += (until - Since) * busy;
        paid += (until - Since) * staffed;
        Since = until;
    }

    /// <summary>Enters what is still kept.</summary>
    public void Close(Station station, ref Context<Memo> sim) => EnterUntil(Since, 0, 0, station, ref sim);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void EnterUntil(long until, int busy, int staffed, Station station, ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        long edge;
        do
        {
            long end = Math.Min(until, NextEdge(model));
            if (end > lastEntry && lastEntry >= model.MeasuredFrom)
                Enter(end, busy, staffed, station.Accounts, model, ref sim);
            (worked, paid) = (0, 0);
            Since = end;
            lastEntry = end;
            if (end == period.End) period = model.Network.Periods!.After(period);
            edge = NextEdge(model);
        }
        while (Since < until);

        passes = 0;
        int mostAtWork = station.GetsNewServers ? int.MaxValue : Math.Max(1, station.Servers);
        nextEntry = until + Math.Min(edge - until, long.MaxValue / mostAtWork);
    }

    readonly long NextEdge(OperationsModel model) =>
        Since < model.MeasuredFrom ? Math.Min(model.MeasuredFrom, period.End) : period.End;

    [MethodImpl(AggressiveInlining)]
    void Enter(long end, int busy, int staffed, Accounts accounts, OperationsModel model, ref Context<Memo> sim)
    {
        Int128 allWorked = worked + Math.BigMul(end - Since, busy);
        Int128 allPaid = paid + Math.BigMul(end - Since, staffed);
        long at = end - 1;
        sim.Add(accounts.Busy, allWorked, at);
        sim.Add(accounts.Servers!.Staffed, allPaid, at);
        if (accounts.Periods.Length == 0) return;
        PeriodAccounts own = accounts.Periods[period.Index];
        sim.Add(own.Busy, allWorked, at);
        sim.Add(own.Staffed, allPaid, at);

        // A log's arrivals are known, so those of a period that the run ends in are not scaled up to the whole of it.
        long until = model.HasLogs ? period.End : end;
        sim.Add(own.Elapsed, until - Math.Max(lastEntry, elapsedUntil), at);
        elapsedUntil = until;
    }
}
