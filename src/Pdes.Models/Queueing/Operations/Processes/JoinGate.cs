namespace Pdes.Models.Queueing.Operations;

/// <summary>Stands before a joining station, and passes a job on once all its parts have come.</summary>
struct JoinGate(int station) : IProcess<Memo>
{
    Map<long, int> partsByJob;

    public void Handle(in Memo message, ref Context<Memo> sim)
    {
        Station own = sim.Model<OperationsModel>().Stations[station];
        int parts = 1 + (partsByJob.Find(message.Job.Id, ref sim) ?? 0);
        if (parts < own.Parts)
        {
            partsByJob.Set(message.Job.Id, parts, ref sim);
            return;
        }

        partsByJob.Remove(message.Job.Id, ref sim);
        sim.Send(own.Address.Process, after: 0, message);
    }
}
