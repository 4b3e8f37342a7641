namespace Pdes.Models.Queueing.Operations;

/// <summary>Adds up the time of a station's servers, in all and by period of the cycle.</summary>
struct TimeSheet
{
    Step period;

    public long Since { get; private set; }

    /// <summary>That of <see cref="Since"/>.</summary>
    public readonly int Period => period.Index;

    public void Start(Station station, Network network) =>
        period = station.Accounts.Periods.Length > 0 ? network.Periods!.First : Step.Endless;

    /// <summary>Call before either number of servers changes.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Pass(long until, int busy, int staffed, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        while (true)
        {
            long end = Math.Min(until, period.End);
            long ticks = end - Math.Max(Since, model.MeasuredFrom);
            if (ticks > 0) Enter(ticks, busy, staffed, at: end - 1, station.Accounts, ref sim);
            Since = end;
            if (end < period.End) return;
            period = model.Network.Periods!.After(period);
        }
    }

    [MethodImpl(AggressiveInlining)]
    readonly void Enter(long ticks, int busy, int staffed, long at, Accounts accounts, ref Context<Memo> sim)
    {
        Int128 worked = Math.BigMul(ticks, busy);
        Int128 paid = Math.BigMul(ticks, staffed);
        sim.Add(accounts.Busy, worked, at);
        sim.Add(accounts.Servers!.Staffed, paid, at);
        if (accounts.Periods.Length == 0) return;
        PeriodAccounts own = accounts.Periods[period.Index];
        sim.Add(own.Busy, worked, at);
        sim.Add(own.Staffed, paid, at);
        sim.Add(own.Elapsed, ticks, at);
    }
}
