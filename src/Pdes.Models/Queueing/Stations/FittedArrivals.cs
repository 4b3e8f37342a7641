namespace Pdes.Models.Queueing.Stations;

/// <summary>
/// One source that is fitted to a station's log. It sends nothing ahead, so that copies of a path can part.
/// </summary>
struct FittedArrivals(int station) : ISplittableProcess<Job>, IRedrawingProcess<Job>
{
    Timer<Job> nextArrival;
    long lastArrival;
    int row;
    uint made;

    public void Start(ref Context<Job> sim)
    {
        made = (uint)sim.Self * 0x9e3779b9;
        FittedSource source = LogOf(ref sim).Source;
        (row, long wait) = source.First(ref sim.Random);
        lastArrival = wait - source.GapOf(row);
        Await(source, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        FittedLog log = LogOf(ref sim);
        int jobClass = log.ClassOf(row);
        long length = log.HasServices
            ? log.Source.ServiceTicksOf(row)
            : model.Network.Classes[jobClass].DrawLength(ref sim.Random);
        sim.Send(model.Stations[station].FirstProcess, 0, new(length, made, (ushort)jobClass, Signal.Enters));
        made++;
        lastArrival = sim.Now;
        row = log.Source.Next(row, ref sim.Random);
        Await(log.Source, ref sim);
    }

    public readonly double Importance(ref Context<Job> sim) =>
        sim.Model<NetworkModel>().Sought?.Index == station ? LogOf(ref sim).Queue!.WorthOfRow(feed: 0, row) : 0;

    public void Redraw(ref Context<Job> sim)
    {
        FittedSource source = LogOf(ref sim).Source;
        row = source.Redraw(row, sim.Now - lastArrival, ref sim.Random);
        Await(source, ref sim);
    }

    readonly FittedLog LogOf(ref Context<Job> sim) => sim.Model<NetworkModel>().Stations[station].Fitted!;

    [MethodImpl(AggressiveOptimization)]
    void Await(FittedSource source, ref Context<Job> sim) =>
        nextArrival.Set(lastArrival + source.GapOf(row) - sim.Now, Job.Reminder(Signal.Wake), ref sim);
}
