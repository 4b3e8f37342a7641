namespace Pdes.Models.Queueing.Stations;

/// <summary>One class's arrivals from outside at one station.</summary>
struct Source((Station Station, int Class, int Copy) feeds) : IProcess<Job>
{
    readonly int station = feeds.Station.Index;
    readonly int jobClass = feeds.Class;
    readonly int target = feeds.Station.FirstProcess + feeds.Copy;
    uint made;

    public void Start(ref Context<Job> sim)
    {
        // Ids only tell jobs apart in the digest, so they need be unique only on the whole.
        made = (uint)sim.Self * 0x9e3779b9;
        Handle(default, ref sim);
    }

    /// <summary>Sends a few bulks ahead, and wakes as the last arrives.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        Flow flow = model.Stations[station].Flows[jobClass];
        JobClass jobs = model.Network.Classes[jobClass];
        long after = 0;
        for (int bulk = 0; bulk < model.BulksAhead && after < TimeScale.MaxTicks; bulk++)
        {
            after += sim.Random.Sample(flow.Arrivals!);
            for (int left = flow.Bulk.Draw(ref sim.Random); left > 0; left--)
            {
                var job = new Job(jobs.DrawLength(ref sim.Random), made, (ushort)jobClass, Signal.Enters);
                made++;
                sim.Send(target, after, job);
            }
        }

        sim.Send(sim.Self, after, Job.Reminder(Signal.Wake));
    }
}
