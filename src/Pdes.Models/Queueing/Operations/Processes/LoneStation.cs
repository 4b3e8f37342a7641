namespace Pdes.Models.Queueing.Operations;

/// <summary>A station whose jobs go on without a look at any other.</summary>
struct LoneStation(int station) : IProcess<Memo>
{
    Desk desk;

    public void Start(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        desk.Start(model.Stations[station], model, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Memo message, ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station own = model.Stations[station];

        // That changes nothing for the servers.
        if (message.Topic == Topic.PatienceEnds)
        {
            desk.Renege(message.Job, own, model, ref sim);
            return;
        }

        desk.CatchUp(own, ref sim);
        if (message.Topic == Topic.Arrives) desk.Admit(message.Job, desk.Present >= own.Capacity, own, model, ref sim);
        else SendOnFinished(own, model, ref sim);
        desk.Settle(own, ref sim);
    }

    public void Finish(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        desk.Finish(model.Stations[station], model, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    void SendOnFinished(Station own, OperationsModel model, ref Context<Memo> sim)
    {
        while (desk.TryTakeFinished(out Stay stay, own, ref sim))
        {
            desk.LetGo(stay, blocked: 0, own, model, ref sim);
            Customer job = Exit.InNewClass(stay.Job, own, ref sim);
            Flow flow = own.Flows[job.Class];
            for (int part = 0; part < flow.Fork.Length; part++)
                Exit.Send(Dice.PartOf(job, part, own), own, flow.Fork[part], Topic.Arrives, ref sim);
            if (flow.Fork is [] && Exit.Route(job, own, model, ref sim) is { } to)
                Exit.Send(job, own, to, Topic.Arrives, ref sim);
        }
    }
}
