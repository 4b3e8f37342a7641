namespace Pdes.Models.Queueing.Stations;

/// <summary>A station whose jobs have <see cref="EqualShares"/> of its servers.</summary>
struct SharedStation(int station) : ISplittableProcess<Job>, IRedrawingProcess<Job>
{
    Heap<Sharer> present;
    Timer<Job> nextDeparture;
    BusyClock clock;
    long tickets;

    // In ticks since the station was last empty.
    long gained;
    double gainedFraction;

    public void Start(ref Context<Job> sim)
    {
        foreach (Job job in Doorway.Initial(station, ref sim)) Handle(job, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        Advance(own, model, ref sim);
        if (message.Signal == Signal.ServiceEnds)
        {
            // The timer was rounded to a tick, so the first job is done whatever the clock says.
            long done = present.At(0, ref sim).DoneAt;
            while (present.Count > 0 && present.At(0, ref sim).DoneAt <= Math.Max(done, gained))
            {
                Sharer stay = present.TakeAt(0, ref sim);
                long served = Math.Min(stay.Service, sim.Now - stay.Arrival);
                Doorway.Depart(own, stay.Job, stay.Arrival, start: stay.Arrival, served, model, ref sim);
            }
        }
        else if (Doorway.Admits(own, message, present.Count, ref sim))
        {
            long service = own.Flows[message.Class].ServiceTime(message.Length, ref sim.Random);
            own.Accounts.Start(own.Flows[message.Class], sim.Now, sim.Now, ref sim);
            tickets++;
            present.Add(new(message, sim.Now, service, gained + service, tickets), ref sim);
        }

        if (present.Count == 0) (gained, gainedFraction) = (0, 0);
        else AwaitDeparture(own, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly double Importance(ref Context<Job> sim) =>
        sim.Model<NetworkModel>().Stations[station].Worth.Of(present.Count);

    [MethodImpl(AggressiveOptimization)]
    public void Redraw(ref Context<Job> sim)
    {
        if (present.Count == 0) return;
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        Advance(own, model, ref sim);
        for (int index = 0; index < present.Count; index++)
        {
            Sharer stay = present.At(index, ref sim);
            long served = stay.Service - (stay.DoneAt - gained);
            if (served >= stay.Service) continue;
            long service = own.Flows[stay.Job.Class].ServiceBeyond(served, stay.Service, ref sim.Random);
            present.Overwrite(index, stay with { Service = service, DoneAt = gained + service - served }, ref sim);
        }

        present.Reorder(ref sim);
        AwaitDeparture(own, ref sim);
    }

    public void Finish(ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        Advance(own, model, ref sim);
        for (int index = 0; index < present.Count; index++)
        {
            Sharer stay = present.At(index, ref sim);
            long served = stay.Service - (stay.DoneAt - gained);
            own.Accounts.Interrupt(own.Flows[stay.Job.Class], stay.Arrival, served, model, ref sim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    void AwaitDeparture(Station own, ref Context<Job> sim)
    {
        long left = present.At(0, ref sim).DoneAt - gained;
        long after = new EqualShares(present.Count, own.Servers).TicksToGain(left, gainedFraction);
        nextDeparture.Set(after, Job.Reminder(Signal.ServiceEnds), ref sim, Doorway.BeforeArrivals);
    }

    void Advance(Station own, NetworkModel model, ref Context<Job> sim)
    {
        var shares = new EqualShares(present.Count, own.Servers);
        if (present.Count > 0) shares.Advance(ref gained, ref gainedFraction, sim.Now - clock.Since);
        clock.Advance(Math.Min(present.Count, own.Servers), own, model.MeasuredFrom, ref sim);
    }

    readonly record struct Sharer(Job Job, long Arrival, long Service, long DoneAt, long Ticket) : IRanked
    {
        public (long, long) Rank
        {
            [MethodImpl(AggressiveInlining)]
            get => (DoneAt, Ticket);
        }
    }
}
