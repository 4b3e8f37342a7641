using Pdes.TimeParallel;

namespace Pdes.Models.Queueing.Operations;

/// <summary>Enters what happens to a job in the accounts and the records, and sends on those that are lost.</summary>
static class Clerk
{
    [MethodImpl(AggressiveInlining)]
    public static void Arrive(int found, int period, Station station, ref Context<Memo> sim)
    {
        Accounts accounts = station.Accounts;
        accounts.Arrive(found, ref sim);
        if (accounts.Periods.Length > 0) sim.Add(accounts.Periods[period].Arrivals, 1);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Start(ref Stay stay, Station station, ref Context<Memo> sim)
    {
        stay.Start = sim.Now;
        Start(station.Flows[stay.Job.Class], stay.Period, stay.Arrival, sim.Now, station, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Start(Flow flow, int period, long arrival, long at, Station station, ref Context<Memo> sim)
    {
        Accounts accounts = station.Accounts;
        accounts.Start(flow, arrival, at, ref sim);
        if (accounts.Periods.Length == 0) return;
        PeriodAccounts own = accounts.Periods[period];
        sim.Add(own.Started, 1, at);
        sim.Add(own.Waited, at - arrival, at);
        sim.Add(own.InTime, at - arrival <= accounts.Starts!.AnswerTicks ? 1 : 0, at);
    }

    public static void Renege(
        uint job, Flow flow, int period, (long Arrival, long End) stay, Station station, OperationsModel model,
        ref Context<Memo> sim)
    {
        Accounts accounts = station.Accounts;
        accounts.Renege(job, flow, stay.Arrival, stay.End, model.MeasuredFrom, ref sim);
        if (accounts.Periods.Length > 0) sim.Add(accounts.Periods[period].Reneged, 1, stay.End);
    }

    /// <param name="blocked">The ticks since its service ended.</param>
    [MethodImpl(AggressiveInlining)]
    public static void Depart(in Stay stay, long blocked, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        Flow flow = station.Flows[stay.Job.Class];
        long occupied = Math.Min(stay.Service + blocked, sim.Now - stay.Arrival);
        station.Accounts.Depart((uint)stay.Job.Id, flow, stay.Arrival, occupied, sim.Now, model.MeasuredFrom, ref sim);
        if (blocked > 0) sim.Add(station.Accounts.Servers!.Blocked, blocked);
        End(stay, Outcome.Served, station, ref sim);
    }

    [MethodImpl(NoInlining)]
    public static void Lose(Stay stay, Outcome outcome, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        Accounts accounts = station.Accounts;
        Flow flow = station.Flows[stay.Job.Class];
        uint id = (uint)stay.Job.Id;
        Station? next = null;
        if (outcome == Outcome.Baulked)
        {
            accounts.Baulk(id, ref sim);
        }
        else if (outcome == Outcome.Reneged)
        {
            Renege(id, flow, stay.Period, (stay.Arrival, sim.Now), station, model, ref sim);
            next = flow.RenegesTo;
        }
        else
        {
            accounts.Linger(stay.Arrival, model.MeasuredFrom, ref sim);
            accounts.Drop(id, flow, sim.Now, ref sim);
            next = station.DropsTo;
        }

        End(stay, outcome, station, ref sim);
        if (next is not null) sim.Send(next.Address.Door, after: 0, new(Topic.Arrives, next.Index, stay.Job));
    }

    [MethodImpl(AggressiveInlining)]
    static void End(in Stay stay, Outcome outcome, Station station, ref Context<Memo> sim)
    {
        sim.Track(station.Index, Move.InTransit);
        station.Record(stay.Job.Id, stay.Job.Class, (stay.Arrival, stay.Start, sim.Now), outcome, ref sim);
    }
}
