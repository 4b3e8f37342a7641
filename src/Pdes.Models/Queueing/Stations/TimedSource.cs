namespace Pdes.Models.Queueing.Stations;

/// <summary>As <see cref="Source"/>, but it sends nothing ahead, so that copies of a path can part at once.</summary>
struct TimedSource((Station Station, int Class, int Copy) feeds) : IRedrawingProcess<Job>
{
    readonly int station = feeds.Station.Index;
    readonly int jobClass = feeds.Class;
    readonly int target = feeds.Station.FirstProcess + feeds.Copy;
    Timer<Job> nextBulk;
    long lastBulk;

    public void Start(ref Context<Job> sim) => WakeAfter(sim.Random.Sample(FlowOf(ref sim).Arrivals!), ref sim);

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        Flow flow = FlowOf(ref sim);
        JobClass jobs = sim.Model<NetworkModel>().Network.Classes[jobClass];
        for (int left = flow.Bulk.Draw(ref sim.Random); left > 0; left--)
            sim.Send(target, 0, new(jobs.DrawLength(ref sim.Random), Id: 0, (ushort)jobClass, Signal.Enters));
        lastBulk = sim.Now;
        WakeAfter(sim.Random.Sample(flow.Arrivals!), ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void Redraw(ref Context<Job> sim)
    {
        long elapsed = sim.Now - lastBulk;
        WakeAfter(sim.Random.SampleBeyond(FlowOf(ref sim).Arrivals!, elapsed) - elapsed, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    readonly Flow FlowOf(ref Context<Job> sim) => sim.Model<NetworkModel>().Stations[station].Flows[jobClass];

    [MethodImpl(AggressiveOptimization)]
    void WakeAfter(long ticks, ref Context<Job> sim) => nextBulk.Set(ticks, Job.Reminder(Signal.Wake), ref sim);
}
