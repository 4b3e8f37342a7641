namespace Pdes.Models.Queueing.Stations;

/// <summary>
/// One FCFS server, scheduled eagerly: a job's departure is known as it arrives, so it is sent on at once and needs no
/// event of its own. The next service time is drawn in advance for lookahead. With a <c>delay</c> it is a FIFO link.
/// </summary>
struct PlainStation(int station) : ILookbackProcess<Job>
{
    long freeAt, nextService;
    Line<Visit> present;
    HeldJobs held;

    public void Start(ref Context<Job> sim)
    {
        nextService = sim.Model<NetworkModel>().Stations[station].Flows[0].ServiceTime(length: 0, ref sim.Random);
        foreach (Job job in Doorway.Initial(station, ref sim)) Handle(job, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        if (own.Work > 0) Toil(own.Work);
        while (present.Count > 0 && present.At(0, ref sim).Departure <= sim.Now)
            present.TakeFirst(ref sim).Complete(own, model, ref sim);
        if (!Doorway.Admits(own, message, present.Count, ref sim)) return;

        long start = Math.Max(sim.Now, freeAt);
        freeAt = Station.EndOfService(start, nextService);
        nextService = own.Flows[0].ServiceTime(length: 0, ref sim.Random);
        present.Add(Doorway.Schedule(own, message, start, freeAt, ref sim), ref sim);
    }

    public readonly void Finish(ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        for (int index = 0; index < present.Count; index++)
            present.At(index, ref sim).Close(model.Stations[station], model, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly long EarliestOutput(ref Context<Job> sim) =>
        OutputFor(sim.Now, sim.Model<NetworkModel>().Stations[station]);

    [MethodImpl(AggressiveInlining)]
    public void Absorb(in Job message, EventStamp stamp, ref Context<Job> sim) =>
        held.Insert(stamp, message, present, TracksPositions(ref sim), ref sim);

    /// <summary>
    /// The first held job enters service. One that would have found the station full is dropped here and now: by the
    /// paper's theorem, a straggler can only make it fuller. A row of records must wait for its turn, though.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Release? NextRelease(ref Context<Job> sim)
    {
        Station own = sim.Model<NetworkModel>().Stations[station];
        while (held.Count > 0)
        {
            EventStamp first = held.FirstStamp(ref sim);
            if (own.Capacity == Station.Unlimited || sim.IsRecording
                || !held.FirstFindsFull(own.Capacity, present, TracksPositions(ref sim), ref sim))
            {
                return new(first, OutputFor(first.Time, own));
            }

            sim.Add(own.Accounts.Arrivals, 1, first.Time);
            sim.Count(own.Accounts.Found, own.Capacity, first.Time);
            Job dropped = held.TakeFirst(ref sim);
            own.Accounts.Drop(dropped.Id, own.Flows[dropped.Class], first.Time, ref sim);
            if (TracksPositions(ref sim)) held.NoteGoneAt(first.Time, ref sim);
        }

        return null;
    }

    [MethodImpl(AggressiveInlining)]
    public void Release(ref Context<Job> sim)
    {
        Handle(held.TakeFirst(ref sim), ref sim);
        if (TracksPositions(ref sim)) held.NoteGoneAt(freeAt, ref sim);
    }

    /// <summary>Each step waits for the last, and the result is returned so that the compiler keeps them all.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    static ulong Toil(int steps)
    {
        ulong state = (ulong)steps;
        for (int step = 0; step < steps; step++) state = state * state + 1;
        return state;
    }

    [MethodImpl(AggressiveInlining)]
    readonly long OutputFor(long arrival, Station own) =>
        Station.EndOfService(Math.Max(arrival, freeAt), nextService) + own.MinDelay;

    [MethodImpl(AggressiveInlining)]
    readonly bool TracksPositions(ref Context<Job> sim) =>
        sim.Model<NetworkModel>() is { Network.EvaluatesEagerly: true } model && !sim.IsRecording
        && model.Stations[station].Capacity != Station.Unlimited;
}
