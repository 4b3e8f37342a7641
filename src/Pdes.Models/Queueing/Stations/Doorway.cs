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
        station.Accounts.Arrive(present, ref sim);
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
    /// <returns>For one that leaves, when it entered the network.</returns>
    [MethodImpl(AggressiveInlining)]
    public static long Forward(Station station, in Job job, long arrival, long after, ref Context<Job> sim)
    {
        int to = station.Flows[job.Class].Routes.Pick(sim.Self - station.FirstProcess, ref sim.Random);
        if (station.IsWatched)
            sim.Track(NetworkChain.PlaceOf(station, job.Class), to == Routes.Out ? Move.Outside : Move.InTransit);
        Job onward = job.MovedOn(arrival);
        if (to == Routes.Out) return onward.Entered;
        long untilArrival = station.Delay is { } delay ? after + sim.Random.Sample(delay) : after;
        sim.Send(to, untilArrival, onward);
        return Sojourns.Unknown;
    }

    /// <summary>Sends on a job whose whole stay is known as it arrives.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Visit Schedule(Station station, in Job job, long start, long departure, ref Context<Job> sim)
    {
        station.Record(job.Number, job.Class, (sim.Now, start, departure), Outcome.Served, ref sim);
        long entered = Forward(station, job, arrival: sim.Now, departure - sim.Now, ref sim);
        return new(sim.Now, start, departure, job.Id, job.Class, entered);
    }

    /// <summary>Sends on a job whose service has just ended.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Depart(
        Station station, in Job job, long arrival, long start, long service, NetworkModel model, ref Context<Job> sim)
    {
        Flow flow = station.Flows[job.Class];
        station.Accounts.Depart(job.Id, flow, arrival, service, sim.Now, model.MeasuredFrom, ref sim);
        station.Record(job.Number, job.Class, (arrival, start, sim.Now), Outcome.Served, ref sim);
        long entered = Forward(station, job, arrival, after: 0, ref sim);
        if (entered != Sojourns.Unknown) model.Network.Sojourns!.Leave(entered, sim.Now, ref sim);
    }

    [MethodImpl(NoInlining)]
    static void TurnAway(Station station, Job job, bool isFull, ref Context<Job> sim)
    {
        if (isFull) station.Accounts.Drop(job.Id, station.Flows[job.Class], sim.Now, ref sim);
        else station.Accounts.Baulk(job.Id, ref sim);
        Outcome outcome = isFull ? Outcome.Dropped : Outcome.Baulked;
        station.Record(job.Number, job.Class, (sim.Now, VisitLog.Unstarted, sim.Now), outcome, ref sim);
        Station? fallback = isFull ? station.DropsTo : null;
        sim.Track(Origin(job), fallback is null ? Move.Outside : Move.InTransit);
        if (fallback is not null) sim.Send(fallback.FirstProcess, 0, job.MovedOn(sim.Now));
    }

    [MethodImpl(AggressiveInlining)]
    static int Origin(in Job job) => job.Signal == Signal.Transfers ? Move.InTransit : Move.Outside;
}
