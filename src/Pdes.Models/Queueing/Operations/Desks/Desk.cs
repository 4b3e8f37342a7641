namespace Pdes.Models.Queueing.Operations;

/// <summary>
/// One station: its servers and the jobs present. Its LP says where jobs go. Each event begins with
/// <see cref="CatchUp"/> and ends with <see cref="Settle"/>. An empty one sleeps through shifts and breakdowns.
/// </summary>
struct Desk
{
    Crew crew;
    TurnTaking turns;
    Sharing shared;
    TimeSheet sheet;
    long tickets;
    long changeAwaited;

    /// <summary>The jobs that have been served, and have not yet been let go.</summary>
    public int Held { get; private set; }

    public readonly int Present => turns.Count + shared.Count + Held;

    public void Start(Station station, OperationsModel model, ref Context<Memo> sim)
    {
        crew.Start(station, ref sim);
        sheet.Start(station, model.Network);
        foreach (Customer job in model.InitialJobs(station, Dice.Split(Draw.InitialJobs, station, ref sim)))
        {
            Admit(job, Present >= station.Capacity, station, model, ref sim);
            Settle(station, ref sim);
        }
    }

    /// <summary>Changes of this very instant wait for the services that end in it.</summary>
    [MethodImpl(AggressiveInlining)]
    public void CatchUp(Station station, ref Context<Memo> sim)
    {
        if (crew.NextChange < sim.Now) PassChanges(station, ref sim);
        Pass(sim.Now, station, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Admit(in Customer job, bool isFull, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        if (crew.NextChange == sim.Now) Settle(station, ref sim);
        Flow flow = station.Flows[job.Class];
        Stay stay = NewStay(job, station, model, sim.Now);
        Clerk.Arrive(Present, sheet.Period, station, ref sim);
        Victim victim = isFull ? VictimFor(stay.Priority, station, ref sim) : Victim.None;
        bool isDropped = isFull && victim == Victim.None;
        if (isDropped || Dice.Baulks(stay.Job, Present, station, ref sim))
        {
            Clerk.Lose(stay, isDropped ? Outcome.Dropped : Outcome.Baulked, station, model, ref sim);
            return;
        }

        if (isFull) Evict(victim, station, model, ref sim);
        stay.Service = job.IsFreshFromLog
            ? Math.Max(1, job.Length)
            : flow.ServiceTime(job.Length, ref Dice.For(Draw.Service, stay.Job, station, ref sim));
        stay.Due = stay.Service;
        if (station.Discipline == Discipline.Ps)
        {
            shared.Add(ref stay, station, ref sim);
        }
        else if (turns.Add(ref stay, ref crew, station, ref sim) && flow.Patience is { } patience)
        {
            var reminder = new Memo(Topic.PatienceEnds, station.Index, job with { Id = stay.Ticket });
            long endures = Dice.For(Draw.Patience, stay.Job, station, ref sim).Sample(patience);
            sim.Send(sim.Self, endures, reminder, Memo.PatiencePriority);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Renege(in Customer reminder, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        var turn = new SortKey(model.Network.Classes[reminder.Class].Priority, reminder.Id);
        if (turns.Waiting.Find(turn, ref sim)?.Start != VisitLog.Unstarted) return;
        Clerk.Lose(turns.Waiting.Take(turn, ref sim), Outcome.Reneged, station, model, ref sim);
    }

    /// <summary>The job keeps its place and its server until <see cref="LetGo"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryTakeFinished(out Stay stay, Station station, ref Context<Memo> sim)
    {
        bool hasOne = station.Discipline == Discipline.Ps
            ? shared.TryTakeFinished(out stay, ref sim)
            : turns.TryTakeFinished(out stay, ref sim);
        if (hasOne) Held++;
        return hasOne;
    }

    /// <param name="blocked">The ticks since its service ended.</param>
    [MethodImpl(AggressiveInlining)]
    public void LetGo(in Stay stay, long blocked, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        Held--;
        if (station.Discipline != Discipline.Ps) crew.Free(stay.Server, servedAt: sim.Now - blocked, ref sim);
        Clerk.Depart(stay, blocked, station, model, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void Settle(Station station, ref Context<Memo> sim)
    {
        if (crew.NextChange == sim.Now)
        {
            crew.Change(ref turns, station, ref sim);
            if (station.Shifts?.Ending == ShiftEnding.Interruption) turns.SendBackSurplus(ref crew, ref sim);
        }

        if (station.Discipline == Discipline.Ps) shared.AwaitEnd(crew.Working, station, ref sim);
        else turns.Dispatch(ref crew, station, ref sim);
        if (changeAwaited == crew.NextChange || Present == Held) return;
        changeAwaited = crew.NextChange;
        if (changeAwaited < TimeScale.MaxTicks) Memo.WakeAt(changeAwaited, station, ref sim);
    }

    /// <summary>Whether no job can ever leave it, unless one that it holds is let go.</summary>
    public readonly bool IsJammed(Station station, ref Context<Memo> sim)
    {
        if (Held == 0 || Present - Held > turns.Waiting.Count) return false;
        if (turns.Waiting.Count > 0 && (Held < station.Servers || station.GetsNewServers)) return false;
        Stay? next = station.HasImpatientJobs ? turns.Waiting.Last(ref sim) : null;
        for (; next is { } stay; next = turns.Waiting.Before(stay.Turn, ref sim))
            if (stay.Start == VisitLog.Unstarted && station.Flows[stay.Job.Class].Patience is not null) return false;
        return true;
    }

    /// <summary>The jobs that have no server, less the servers that have no job.</summary>
    /// <param name="leaving">Its own job whose service has just ended, which does not count.</param>
    public long Backlog(in Stay? leaving, Station station, ref Context<Memo> sim) => station.Discipline == Discipline.Ps
        ? shared.Count - crew.Working
        : turns.Waiting.Count - crew.Vacancies(leaving, ref sim);

    /// <summary>Enters the stays of the jobs present, but for those that are held.</summary>
    public void Finish(Station station, OperationsModel model, ref Context<Memo> sim)
    {
        CatchUp(station, ref sim);
        sheet.Close(station, ref sim);
        turns.Linger(station.Accounts, model.MeasuredFrom, ref sim);
        for (int index = 0; index < shared.Count; index++)
            station.Accounts.Linger(shared.At(index, ref sim).Arrival, model.MeasuredFrom, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    Stay NewStay(in Customer job, Station station, OperationsModel model, long now)
    {
        tickets++;
        return new()
        {
            Job = Dice.Arrived(job, station) with { IsFreshFromLog = false },
            Arrival = now,
            Start = VisitLog.Unstarted,
            Ticket = station.Discipline == Discipline.Lcfs ? -tickets : tickets,
            Priority = model.Network.Classes[job.Class].Priority,
            Period = (short)sheet.Period,
        };
    }

    Victim VictimFor(int priority, Station station, ref Context<Memo> sim)
    {
        if (station.WhenFull is not (WhenFull.Evict or WhenFull.Displace)) return Victim.None;
        if (turns.Waiting.Last(ref sim)?.Priority > priority) return Victim.Waiting;
        bool displaces = station.WhenFull == WhenFull.Displace && turns.LastWithServer(ref sim)?.Priority > priority;
        return displaces ? Victim.InService : Victim.None;
    }

    void Evict(Victim victim, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        Stay evicted = victim == Victim.Waiting
            ? turns.Waiting.Take(turns.Waiting.Last(ref sim)!.Value.Turn, ref sim)
            : turns.TakeFromServer(turns.LastWithServer(ref sim)!.Value, ref crew, ref sim);
        Clerk.Lose(evicted, Outcome.Evicted, station, model, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void PassChanges(Station station, ref Context<Memo> sim)
    {
        while (crew.NextChange < sim.Now)
        {
            Pass(crew.NextChange, station, ref sim);
            crew.Change(ref turns, station, ref sim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    void Pass(long until, Station station, ref Context<Memo> sim)
    {
        if (until == sheet.Since) return;
        int busy = turns.Busy;
        int staffed = station.Staffed(crew.OnDuty, crew.Taken, crew.Finishing);
        if (shared.Count > 0)
        {
            busy = Math.Min(shared.Count, crew.Working);
            shared.Pass(sheet.Since, until, crew.Working, ref sim);
        }

        sheet.Pass(until, busy, staffed, station, ref sim);
    }

    /// <summary>Who gives way to a job that finds no room: the last in turn of these.</summary>
    enum Victim
    {
        None,
        Waiting,
        InService,
    }
}
