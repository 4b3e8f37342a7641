using Pdes.TimeParallel;

namespace Pdes.Models.Queueing.Operations;

/// <summary>
/// A station where no later job can change an earlier one's visit, whatever its shifts. Each is booked as it arrives,
/// and needs another event only if it goes on to some station. The accounts catch up at the next arrival.
/// </summary>
struct BookingStation(int station) : IProcess<Memo>
{
    Diary diary;
    Heap<Booking> reneging;
    TimeSheet sheet;
    Step shift;
    int onDuty, busy;

    // Drawn a job ahead where that is possible, so that nothing has to wait for the draw.
    long nextService;

    readonly int Present => diary.Count + reneging.Count;

    /// <summary>For a station that blocks and compares no other.</summary>
    public static bool Suits(Station station, Network network) =>
        station is { Discipline: Discipline.Fcfs, Servers: > 0, Breakdowns: null }
        && station.Shifts is null or { Ending: ShiftEnding.Overtime }
        && !network.HasPriorities
        && Array.TrueForAll(station.Flows, flow => flow is { Fork: [], Becomes: null, Patience: not { MeanTicks: 0 } });

    public void Start(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station own = model.Stations[station];
        shift = own.Shifts?.Cycle.First ?? Step.Endless;
        onDuty = own.OnDutyIn(shift);
        diary.Open(shift);
        sheet.Start(own, model.Network);
        if (own.Flows is [{ Service: not null } only]) nextService = only.ServiceTime(length: 0, ref sim.Random);
        foreach (Customer job in model.InitialJobs(own, Dice.Split(Draw.InitialJobs, own, ref sim)))
            Admit(Dice.Arrived(job, own), own, model, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Memo message, ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station own = model.Stations[station];
        if (message.Topic != Topic.Arrives)
        {
            SeeOff(message, own, model, ref sim);
            return;
        }

        CatchUp(sim.Now, own, model, ref sim);
        Pass(sim.Now, own, ref sim);
        Admit(Dice.Arrived(message.Job, own), own, model, ref sim);
    }

    public void Finish(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station own = model.Stations[station];
        CatchUp(sim.Now - 1, own, model, ref sim);
        Pass(sim.Now, own, ref sim);
        sheet.Close(own, ref sim);
        for (int index = 0; index < diary.Count; index++) diary.At(index, ref sim).Close(own, model, ref sim);
        for (int index = 0; index < reneging.Count; index++) reneging.At(index, ref sim).Close(own, model, ref sim);
    }

    /// <summary>A replay lasts until its last job has gone, so there each leaves with an event.</summary>
    [MethodImpl(AggressiveInlining)]
    static void AwaitEnd(Topic topic, long end, Station? to, in Customer job, bool isReplay, ref Context<Memo> sim)
    {
        if (to is null && !isReplay) return;
        var memo = new Memo(topic, to?.Index ?? Routes.Out, job with { IsFreshFromLog = false });
        sim.Send(sim.Self, end - sim.Now, memo, topic == Topic.Wake ? Memo.WakePriority : Memo.PatiencePriority);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static void SeeOff(in Memo memo, Station own, OperationsModel model, ref Context<Memo> sim)
    {
        sim.Track(own.Index, Move.InTransit);
        if (memo.Station == Routes.Out) return;
        Station to = model.Stations[memo.Station];
        if (memo.Topic == Topic.Wake) Exit.Send(memo.Job, own, to, Topic.Arrives, ref sim);
        else sim.Send(to.Address.Door, after: 0, memo with { Topic = Topic.Arrives });
    }

    [MethodImpl(NoInlining)]
    static void TurnAway(in Customer job, Outcome outcome, Station own, OperationsModel model, ref Context<Memo> sim)
    {
        Customer lost = job with { IsFreshFromLog = false };
        Clerk.Lose(new() { Job = lost, Arrival = sim.Now, Start = VisitLog.Unstarted }, outcome, own, model, ref sim);
    }

    /// <summary>Goes through the changes of shift and the ends of visits, up to and at a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    void CatchUp(long until, Station own, OperationsModel model, ref Context<Memo> sim)
    {
        while (true)
        {
            long serviceEnds = diary.FirstEnd(ref sim);
            long patienceEnds = reneging.Count > 0 ? reneging.At(0, ref sim).End : long.MaxValue;
            long next = Math.Min(serviceEnds, Math.Min(patienceEnds, shift.End));
            if (next > until) return;
            Pass(next, own, ref sim);
            if (next == shift.End)
            {
                shift = own.Shifts!.Cycle.After(shift);
                onDuty = own.OnDutyIn(shift);
            }
            else if (next == serviceEnds)
            {
                busy--;
                diary.TakeFirst(ref sim).Complete(own, model, ref sim);
            }
            else
            {
                EnterReneging(own, model, ref sim);
            }

            busy = Math.Max(busy, Math.Min(Present, onDuty));
        }
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void EnterReneging(Station own, OperationsModel model, ref Context<Memo> sim)
    {
        Booking gone = reneging.TakeAt(0, ref sim);
        Clerk.Renege(gone.Job, own.Flows[gone.Class], gone.Period, (gone.Arrival, gone.End), own, model, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    void Pass(long until, Station own, ref Context<Memo> sim) =>
        sheet.Pass(until, busy, own.Staffed(onDuty, busy), own, ref sim);

    [MethodImpl(AggressiveOptimization)]
    void Admit(in Customer job, Station own, OperationsModel model, ref Context<Memo> sim)
    {
        Flow flow = own.Flows[job.Class];
        int found = Present;
        Clerk.Arrive(found, sheet.Period, own, ref sim);
        if (found >= own.Capacity || Dice.Baulks(job, found, own, ref sim))
        {
            TurnAway(job, found >= own.Capacity ? Outcome.Dropped : Outcome.Baulked, own, model, ref sim);
            return;
        }

        long service = job.IsFreshFromLog ? Math.Max(1, job.Length) : ServiceFor(job, own, ref sim);
        long start = sim.Now;
        if (busy < onDuty) busy++;
        else start = diary.FindFreeServer(own, ref sim);
        if (start > sim.Now && flow.Patience is not null && TryRenege(job, start, own, model, ref sim)) return;

        long end = Station.EndOfService(start, service);
        Station? to = flow.Routes.PickStation(ref Dice.For(Draw.Route, job, own, ref sim));
        long entered = to is null ? job.Entered : Sojourns.Unknown;
        diary.Add(new(sim.Now, start, end, entered, (uint)job.Id, job.Class, (short)sheet.Period), ref sim);
        own.Record(job.Id, job.Class, (sim.Now, start, end), Outcome.Served, ref sim);
        AwaitEnd(Topic.Wake, end, to, job, model.HasLogs, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    long ServiceFor(in Customer job, Station own, ref Context<Memo> sim)
    {
        long drawn = own.Flows[job.Class].ServiceTime(job.Length, ref Dice.For(Draw.Service, job, own, ref sim));
        if (own.Dice is not null || own.Flows is not [{ Service: not null }]) return drawn;
        (long service, nextService) = (nextService, drawn);
        return service;
    }

    /// <summary>A job whose turn comes just as its patience ends is served.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    bool TryRenege(in Customer job, long start, Station own, OperationsModel model, ref Context<Memo> sim)
    {
        Flow flow = own.Flows[job.Class];
        long end = sim.Now + Dice.For(Draw.Patience, job, own, ref sim).Sample(flow.Patience!);
        if (start <= end) return false;
        const long Unstarted = VisitLog.Unstarted;
        short period = (short)sheet.Period;
        reneging.Add(new(sim.Now, Unstarted, end, Sojourns.Unknown, (uint)job.Id, job.Class, period), ref sim);
        own.Record(job.Id, job.Class, (sim.Now, Unstarted, end), Outcome.Reneged, ref sim);
        AwaitEnd(Topic.PatienceEnds, end, flow.RenegesTo, job, model.HasLogs, ref sim);
        return true;
    }
}
