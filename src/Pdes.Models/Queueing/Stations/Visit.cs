namespace Pdes.Models.Queueing.Stations;

/// <summary>A stay at an eager station, known in full from the moment that the job arrives.</summary>
/// <param name="Entered">For a job that leaves the network from here, when it came into it.</param>
readonly record struct Visit(
    long Arrival, long Start, long Departure, uint Job, int Class, [Added(Sojourns.Unknown)] long Entered) : IRanked
{
    public (long, long) Rank
    {
        [MethodImpl(AggressiveInlining)]
        get => (Departure, 0);
    }

    /// <summary>Enters it in the accounts, once its departure has passed.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Complete(Station station, NetworkModel model, ref Context<Job> sim)
    {
        long warmup = model.MeasuredFrom;
        Flow flow = station.Flows[Class];
        station.Accounts.Start(flow, Arrival, Start, ref sim);
        station.Accounts.Depart(Job, flow, Arrival, Departure - Start, Departure, warmup, ref sim);
        sim.Add(station.Accounts.Busy, Departure - Math.Max(Start, warmup), Departure);
        if (Entered != Sojourns.Unknown) model.Network.Sojourns!.Leave(Entered, Departure, ref sim);
    }

    /// <summary>Enters as much of it as has happened when the run ends.</summary>
    public void Close(Station station, NetworkModel model, ref Context<Job> sim)
    {
        long warmup = model.MeasuredFrom;
        if (Departure < sim.Now)
        {
            Complete(station, model, ref sim);
            return;
        }

        if (Start < sim.Now) station.Accounts.Start(station.Flows[Class], Arrival, Start, ref sim);
        station.Accounts.Linger(Arrival, warmup, ref sim);
        sim.Add(station.Accounts.Busy, Math.Max(0, sim.Now - Math.Max(Start, warmup)));
    }
}
