namespace Pdes.Models.Queueing.Stations;

/// <summary>
/// FCFS with any number of servers, baulking, or service that depends on the job.
/// Like <see cref="PlainStation"/>, it sends a job on as it arrives.
/// </summary>
struct EagerStation(int station) : ILookaheadProcess<Job>
{
    const int MostPresampled = 8;

    // Service times have a stream of their own, so a copy of it shows those to come.
    RandomStream services;

    // The last job that each busy server has been given.
    Heap<Visit> lastOfServers;

    // The jobs that have another behind them, in order of departure.
    Line<Visit> followed;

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
        while (TryTakeDeparted(out Visit gone, ref sim)) gone.Complete(own, model, ref sim);
        if (!Doorway.Admits(own, message, lastOfServers.Count + followed.Count, ref sim)) return;

        bool waits = lastOfServers.Count == own.Servers;
        long start = waits ? lastOfServers.At(0, ref sim).Departure : sim.Now;
        long service = own.Flows[message.Class].ServiceTime(message.Length, ref services);
        Visit visit = Doorway.Schedule(own, message, start, Station.EndOfService(start, service), ref sim);
        if (waits) followed.Add(lastOfServers.ReplaceFirst(visit, ref sim), ref sim);
        else lastOfServers.Add(visit, ref sim);
    }

    public readonly void Finish(ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        for (int index = 0; index < followed.Count; index++)
            followed.At(index, ref sim).Close(own, model, ref sim);
        for (int index = 0; index < lastOfServers.Count; index++)
            lastOfServers.At(index, ref sim).Close(own, model, ref sim);
    }

    /// <summary>With k servers, the next to leave is one of the next k to arrive.</summary>
    public readonly long EarliestOutput(ref Context<Job> sim)
    {
        Station own = sim.Model<NetworkModel>().Stations[station];
        bool hasIdleServer = lastOfServers.Count < own.Servers;
        long start = hasIdleServer ? sim.Now : Math.Max(sim.Now, lastOfServers.At(0, ref sim).Departure);
        long shortest = 1;
        if (own.Servers <= MostPresampled && NetworkModel.HasOneService(own))
        {
            RandomStream coming = services;
            shortest = long.MaxValue;
            for (int server = 0; server < own.Servers; server++)
                shortest = Math.Min(shortest, own.Flows[0].ServiceTime(length: 0, ref coming));
        }

        return Station.EndOfService(start, shortest) + own.MinDelay;
    }

    [MethodImpl(AggressiveInlining)]
    bool TryTakeDeparted(out Visit gone, ref Context<Job> sim)
    {
        bool isFollowed = followed.Count > 0;
        if (isFollowed) gone = followed.At(0, ref sim);
        else if (lastOfServers.Count > 0) gone = lastOfServers.At(0, ref sim);
        else gone = default(Visit) with { Departure = long.MaxValue };

        if (gone.Departure > sim.Now) return false;
        if (isFollowed) followed.TakeFirst(ref sim);
        else lastOfServers.TakeAt(0, ref sim);
        return true;
    }
}
