using Pdes.TimeParallel;

namespace Pdes.Models.Queueing.Stations;

/// <summary>How jobs come to and leave any kind of station.</summary>
static class Doorway
{
    /// <summary>Departures come before arrivals at the same instant.</summary>
    public const sbyte BeforeArrivals = -1;

    /// <summary>
    /// The jobs that a station starts with. Those that a segment takes over from the one before are not new arrivals.
    /// </summary>
    public static List<Job> Initial(int station, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Station own = model.Stations[station];
        List<Job> jobs = [.. model.InitialJobs.At(own, sim.Self - own.FirstProcess)];
        if (model.StartState is not null) sim.Add(own.Accounts.Arrivals, -jobs.Count);
        return jobs;
    }

    /// <summary>Counts an arrival, and returns false if it is dropped or baulks.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Admits(Station station, in Job job, int present, ref Context<Job> sim)
    {
        sim.Add(station.Accounts.Arrivals, 1);
        sim.Count(station.Accounts.Found, present, sim.Now);
        if (present >= station.Capacity || station.Flows[job.Class].Baulks(present, ref sim.Random))
        {
            TurnAway(station, job, isFull: present >= station.Capacity, ref sim);
            return false;
        }

        if (station.IsWatched) sim.Track(Origin(job), NetworkChain.PlaceOf(station, job.Class));
        return true;
    }

    /// <summary>
    /// Sends a job on, or out of the network, once its service has ended in <paramref name="after"/> ticks.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Forward(Station station, in Job job, long after, ref Context<Job> sim)
    {
        int to = station.Flows[job.Class].Routes.Pick(sim.Self - station.FirstProcess, ref sim.Random);
        if (station.IsWatched)
            sim.Track(NetworkChain.PlaceOf(station, job.Class), to == Routes.Out ? Move.Outside : Move.InTransit);
        if (to == Routes.Out) return;
        long untilArrival = station.Delay is { } delay ? after + sim.Random.Sample(delay) : after;
        sim.Send(to, untilArrival, job with { Signal = Signal.Transfers });
    }

    /// <summary>A time that cannot overflow, however overloaded a station is.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long EndOfService(long start, long service) => Math.Min(start + service, 2 * TimeScale.MaxTicks);

    [MethodImpl(NoInlining)]
    static void TurnAway(Station station, Job job, bool isFull, ref Context<Job> sim)
    {
        Accounts.Lose(isFull ? station.Accounts.Drops : station.Accounts.Baulks, job.Id, sim.Now, ref sim);
        Station? fallback = isFull ? station.DropsTo : null;
        sim.Track(Origin(job), fallback is null ? Move.Outside : Move.InTransit);
        if (fallback is not null) sim.Send(fallback.FirstProcess, 0, job with { Signal = Signal.Transfers });
    }

    [MethodImpl(AggressiveInlining)]
    static int Origin(in Job job) => job.Signal == Signal.Transfers ? Move.InTransit : Move.Outside;
}

/// <summary>A stay at an eager station, known in full from the moment that the job arrives.</summary>
readonly record struct Visit(long Arrival, long Start, long Departure, uint Job, int Class) : IRanked
{
    public (long, long) Rank
    {
        [MethodImpl(AggressiveInlining)]
        get => (Departure, 0);
    }

    /// <summary>Enters it in the accounts, once its departure has passed.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Complete(Station station, long warmup, ref Context<Job> sim)
    {
        station.Accounts.Depart(Job, station.Flows[Class], Arrival, Departure - Start, Departure, warmup, ref sim);
        sim.Add(station.Accounts.Busy, Departure - Math.Max(Start, warmup), Departure);
    }

    /// <summary>Enters as much of it as has happened when the run ends.</summary>
    public void Close(Station station, long warmup, ref Context<Job> sim)
    {
        if (Departure < sim.Now)
        {
            Complete(station, warmup, ref sim);
            return;
        }

        station.Accounts.Linger(Arrival, warmup, ref sim);
        sim.Add(station.Accounts.Busy, Math.Max(0, sim.Now - Math.Max(Start, warmup)));
    }
}
