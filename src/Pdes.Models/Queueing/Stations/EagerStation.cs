namespace Pdes.Models.Queueing.Stations;

/// <summary>FCFS with any number of servers, baulking, or service that depends on the job. Like <see cref="PlainStation"/>, it sends a job on as it arrives.</summary>
struct EagerStation(int station) : ILookaheadProcess<Job>
{
    const int MostPresampled = 8;

    // Service times have a stream of their own, so a copy of it shows those to come.
    RandomStream services;
    Heap<Visit> present;
    Heap<FreeTime> servers;

    public void Start(ref Context<Job> sim)
    {
        services = sim.Random.Split();
        foreach (Job job in Doorway.Initial(station, ref sim)) Handle(job, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        while (present.Count > 0 && present.At(0, ref sim).Departure <= sim.Now) present.TakeAt(0, ref sim).Complete(own, model.MeasuredFrom, ref sim);
        if (!Doorway.Admits(own, message, present.Count, ref sim)) return;

        long start = servers.Count < own.Servers ? sim.Now : Math.Max(sim.Now, servers.TakeAt(0, ref sim).Time);
        long departure = Doorway.EndOfService(start, own.Flows[message.Class].ServiceTime(message, ref services));
        if (own.Servers != Station.Unlimited) servers.Add(new(departure), ref sim);
        present.Add(new(sim.Now, start, departure, message.Id, message.Class), ref sim);
        Doorway.Forward(own, message, departure - sim.Now, ref sim);
    }

    public readonly void Finish(ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        for (int index = 0; index < present.Count; index++) present.At(index, ref sim).Close(model.Stations[station], model.MeasuredFrom, ref sim);
    }

    /// <summary>With k servers, the next to leave is one of the next k to arrive.</summary>
    public readonly long EarliestOutput(ref Context<Job> sim)
    {
        Station own = sim.Model<NetworkModel>().Stations[station];
        long start = servers.Count < own.Servers ? sim.Now : Math.Max(sim.Now, servers.At(0, ref sim).Time), shortest = 1;
        if (own.Servers <= MostPresampled && NetworkModel.HasOneService(own))
        {
            RandomStream coming = services;
            shortest = long.MaxValue;
            for (int server = 0; server < own.Servers; server++) shortest = Math.Min(shortest, own.Flows[0].ServiceTime(default, ref coming));
        }

        return Doorway.EndOfService(start, shortest) + own.MinDelay;
    }

    readonly record struct FreeTime(long Time) : IRanked
    {
        public (long, long) Rank => (Time, 0);
    }
}
