namespace Pdes.Models.Queueing.Operations;

/// <summary>How a job leaves a station whose service it has had.</summary>
static class Exit
{
    [MethodImpl(AggressiveInlining)]
    public static Customer InNewClass(in Customer job, Station station, ref Context<Memo> sim) =>
        station.Flows[job.Class].Becomes is { } change
            ? job with { Class = (ushort)change.Pick(job.Class, ref Dice.For(Draw.Class, job, station, ref sim)) }
            : job;

    /// <summary>Null if the job leaves the network, which is then entered in the accounts.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Station? Route(in Customer job, Station from, OperationsModel model, ref Context<Memo> sim)
    {
        Station? to = from.Flows[job.Class].Routes.PickStation(ref Dice.For(Draw.Route, job, from, ref sim));
        if (to is null) model.Network.Sojourns!.Leave(job.Entered, sim.Now, ref sim);
        return to;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Send(in Customer job, Station from, Station to, Topic topic, ref Context<Memo> sim)
    {
        long transit = from.Delay is { } delay ? Dice.For(Draw.Delay, job, from, ref sim).Sample(delay) : 0;
        sim.Send(to.Address.Door, transit, new(topic, to.Index, job));
    }
}
