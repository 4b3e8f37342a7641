namespace Pdes.Models.Queueing.Operations;

/// <summary>A visit that is known in full as the job arrives.</summary>
/// <param name="Start">Unstarted for a job that reneges.</param>
/// <param name="Entered">For a job that leaves the network from here, when it came into it.</param>
readonly record struct Booking(long Arrival, long Start, long End, long Entered, uint Job, ushort Class, short Period)
    : IRanked
{
    public (long, long) Rank
    {
        [MethodImpl(AggressiveInlining)]
        get => (End, 0);
    }

    /// <summary>Enters a service in the accounts, once it has ended.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Complete(Station station, OperationsModel model, ref Context<Memo> sim)
    {
        Flow flow = station.Flows[Class];
        Clerk.Start(flow, Period, Arrival, Start, station, ref sim);
        station.Accounts.Depart(Job, flow, Arrival, End - Start, End, model.MeasuredFrom, ref sim);
        if (Entered != Sojourns.Unknown) model.Network.Sojourns!.Leave(Entered, End, ref sim);
    }

    /// <summary>Enters as much of it as has happened when the run ends.</summary>
    public void Close(Station station, OperationsModel model, ref Context<Memo> sim)
    {
        if (Start != VisitLog.Unstarted && Start < sim.Now)
            Clerk.Start(station.Flows[Class], Period, Arrival, Start, station, ref sim);
        station.Accounts.Linger(Arrival, model.MeasuredFrom, ref sim);
    }
}
