using Pdes.TimeParallel;

namespace Pdes.Models.Queueing.Operations;

/// <summary>Enters what happens to a job in the accounts and the records, and sends on those that are lost.</summary>
static class Clerk
{
    [MethodImpl(AggressiveInlining)]
    public static void Arrive(int found, int period, Station station, ref Context<Memo> sim)
    {
        Accounts accounts = station.Accounts;
        sim.Add(accounts.Arrivals, 1);
        sim.Count(accounts.Found, found, sim.Now);
        if (accounts.Periods.Length > 0) sim.Add(accounts.Periods[period].Arrivals, 1);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Start(ref Stay stay, Station station, ref Context<Memo> sim)
    {
        Accounts accounts = station.Accounts;
        stay.Start = sim.Now;
        accounts.Start(station.Flows[stay.Job.Class], stay.Arrival, sim.Now, ref sim);
        if (accounts.Periods.Length == 0) return;
        PeriodAccounts period = accounts.Periods[stay.Period];
        long wait = sim.Now - stay.Arrival;
        sim.Add(period.Started, 1);
        sim.Add(period.Waited, wait);
        sim.Add(period.InTime, wait <= accounts.Starts!.AnswerTicks ? 1 : 0);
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
            accounts.Renege(id, flow, stay.Arrival, model.MeasuredFrom, ref sim);
            if (accounts.Periods.Length > 0) sim.Add(accounts.Periods[stay.Period].Reneged, 1);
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
        if (!sim.IsRecording) return;
        VisitLog log = sim.Model<OperationsModel>().Network.Log!;
        log.Write(stay.Job.Id, stay.Job.Class, station, (stay.Arrival, stay.Start, sim.Now), outcome, ref sim);
    }
}
