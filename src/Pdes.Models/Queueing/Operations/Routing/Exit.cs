namespace Pdes.Models.Queueing.Operations;

/// <summary>How a job leaves a station whose service it has had.</summary>
static class Exit
{
    [MethodImpl(AggressiveInlining)]
    public static Customer InNewClass(in Customer job, Station station, ref Context<Memo> sim) =>
        station.Flows[job.Class].Becomes is { } change
            ? job with { Class = (ushort)change.Pick(job.Class, ref sim.Random) }
            : job;

    /// <summary>Null if the job leaves the network, which is then entered in the accounts.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Station? Route(in Customer job, Flow flow, OperationsModel model, ref Context<Memo> sim)
    {
        Station? to = flow.Routes.PickStation(ref sim.Random);
        if (to is null) model.Network.Sojourns!.Leave(job.Entered, sim.Now, ref sim);
        return to;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Send(in Customer job, Station from, Station to, Topic topic, ref Context<Memo> sim) =>
        sim.Send(to.Address.Door, from.Delay is { } delay ? sim.Random.Sample(delay) : 0, new(topic, to.Index, job));
}
