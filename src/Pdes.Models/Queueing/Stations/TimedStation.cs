namespace Pdes.Models.Queueing.Stations;

/// <summary>
/// A station where a later arrival can change who leaves when: LCFS, priorities, preemption or reneging.
/// So a departure is an event, and one timer stands for the next. A preempted job resumes where it left off.
/// </summary>
struct TimedStation<TWaiting, TServing>(int station) : ISplittableProcess<Job>, IRedrawingProcess<Job>
    where TWaiting : unmanaged, ISearchableHeap<Waiting>
    where TServing : unmanaged, ISearchableHeap<Served>
{
    const long Undrawn = 0;

#pragma warning disable IDE0044 // Their methods change them, which the rule cannot see through a type parameter.
    TWaiting waiting = default;
    TServing serving = default;
#pragma warning restore IDE0044
    Timer<Job> nextDeparture;
    BusyClock clock;
    long tickets;

    public void Start(ref Context<Job> sim)
    {
        foreach (Job job in Doorway.Initial(station, ref sim)) Handle(job, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        clock.Advance(serving.Count, own, model.MeasuredFrom, ref sim);
        if (message.Signal == Signal.ServiceEnds)
            Depart(own, model, ref sim);
        else if (message.Signal == Signal.PatienceEnds)
            Renege(message.Length, own, model, ref sim);
        else if (Doorway.Admits(own, message, serving.Count + waiting.Count, ref sim))
            Arrive(message, own, model, ref sim);

        if (serving.Count < own.Servers && waiting.Count > 0) ServeWaiting(own, ref sim);
        AwaitDeparture(ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly double Importance(ref Context<Job> sim) =>
        sim.Model<NetworkModel>().Stations[station].Worth.Of(serving.Count + waiting.Count);

    [MethodImpl(AggressiveOptimization)]
    public void Redraw(ref Context<Job> sim)
    {
        Station own = sim.Model<NetworkModel>().Stations[station];
        ref Heap<Served> all = ref serving.Plain(ref sim);
        for (int index = 0; index < all.Count; index++)
        {
            (Waiting stay, long end) = all.At(index, ref sim);
            long served = stay.Service - (end - sim.Now);
            long service = own.Flows[stay.Job.Class].ServiceBeyond(served, stay.Service, ref sim.Random);
            all.Overwrite(index, new(stay with { Service = service }, sim.Now + service - served), ref sim);
        }

        all.Reorder(ref sim);
        AwaitDeparture(ref sim);
    }

    public void Finish(ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        clock.Advance(serving.Count, own, model.MeasuredFrom, ref sim);
        for (int index = 0; index < waiting.Count + serving.Count; index++)
        {
            (Waiting stay, long end) = index < serving.Count
                ? serving.Plain(ref sim).At(index, ref sim)
                : new(waiting.Plain(ref sim).At(index - serving.Count, ref sim), End: -1);
            long served = stay.Service - (end < 0 ? stay.Left : end - sim.Now);
            own.Accounts.Interrupt(own.Flows[stay.Job.Class], stay.Arrival, served, model, ref sim);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    void Arrive(in Job job, Station own, NetworkModel model, ref Context<Job> sim)
    {
        Flow flow = own.Flows[job.Class];
        long service = own.DrawsAtService ? Undrawn : flow.ServiceTime(job.Length, ref sim.Random);
        tickets++;
        long ticket = own.Discipline == Discipline.Lcfs ? -tickets : tickets;
        int priority = model.Network.Classes[job.Class].Priority;
        var stay = new Waiting(job, sim.Now, service, Left: service, priority, ticket, HasStarted: false);
        if (own.IsPreemptive && serving.Count == own.Servers) PreemptFor(stay, ref sim);
        if (serving.Count < own.Servers)
        {
            Serve(stay, own, ref sim);
            return;
        }

        waiting.Add(stay, ref sim);

        // After departures: a job whose turn comes just as its patience ends is served.
        if (flow.Patience is { } patience)
            sim.Send(sim.Self, sim.Random.Sample(patience), Job.Reminder(Signal.PatienceEnds, ticket));
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void ServeWaiting(Station own, ref Context<Job> sim)
    {
        while (serving.Count < own.Servers && waiting.Count > 0) Serve(waiting.TakeFirst(ref sim), own, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    void Serve(in Waiting stay, Station own, ref Context<Job> sim)
    {
        if (stay.Service == Undrawn)
        {
            DrawAndServe(stay, own, ref sim);
            return;
        }

        if (!stay.HasStarted) own.Accounts.Start(own.Flows[stay.Job.Class], stay.Arrival, sim.Now, ref sim);
        Waiting started = stay with { HasStarted = true, Start = stay.HasStarted ? stay.Start : sim.Now };
        serving.Add(new(started, Station.EndOfService(sim.Now, stay.Left)), ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void DrawAndServe(Waiting stay, Station own, ref Context<Job> sim)
    {
        long service = own.Flows[stay.Job.Class].ServiceTime(stay.Job.Length, ref sim.Random);
        Serve(stay with { Service = service, Left = service }, own, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    void AwaitDeparture(ref Context<Job> sim)
    {
        if (serving.Count == 0) return;
        long end = serving.First(ref sim).End;
        if (end != nextDeparture.DueAt || !nextDeparture.IsPending(ref sim))
            nextDeparture.Set(end - sim.Now, Job.Reminder(Signal.ServiceEnds), ref sim, Doorway.BeforeArrivals);
    }

    /// <summary>
    /// Sends back to the line the job that ranks last among those in service, if the newcomer outranks it.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    void PreemptFor(in Waiting newcomer, ref Context<Job> sim)
    {
        SortKey last = Served.KeyOf(serving.Before(SortKey.Greatest, ref sim)!.Value);
        if (last.Precedes(new(newcomer.Priority, newcomer.Ticket))) return;
        (Waiting stay, long end) = serving.Take(last, ref sim);
        waiting.Add(stay with { Left = end - sim.Now }, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    void Depart(Station own, NetworkModel model, ref Context<Job> sim)
    {
        while (serving.Count > 0 && serving.First(ref sim).End <= sim.Now)
        {
            Waiting stay = serving.TakeFirst(ref sim).Stay;
            Doorway.Depart(own, stay.Job, stay.Arrival, stay.Start, stay.Service, model, ref sim);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    void Renege(long ticket, Station own, NetworkModel model, ref Context<Job> sim)
    {
        if (waiting.Find(new(ticket, 0), ref sim) is not { HasStarted: false } stay) return;
        waiting.Take(Waiting.KeyOf(stay), ref sim);
        Flow flow = own.Flows[stay.Job.Class];
        own.Accounts.Renege(stay.Job.Id, flow, stay.Arrival, sim.Now, model.MeasuredFrom, ref sim);
        var times = (stay.Arrival, VisitLog.Unstarted, sim.Now);
        own.Record(stay.Job.Number, stay.Job.Class, times, Outcome.Reneged, ref sim);
        sim.Track(NetworkChain.PlaceOf(own, stay.Job.Class), TimeParallel.Move.Outside);
    }
}
