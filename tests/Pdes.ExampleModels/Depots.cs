using Pdes.Modeling;

enum Errand : byte { NextParcel, Arrives, Loaded }

record struct Notice(Errand Errand, int Route = 0, long Born = 0);

/// <summary>Depots gather parcels by route, and load a lorry once it is full. They use every kind of collection.</summary>
sealed class Depots : Model<Notice>
{
    public const int Routes = 12, Bays = 3;

    public readonly int Count;
    public readonly Duration Gap, Travel, Loading;
    public readonly SampleTally Age;
    public readonly Tally Lorries, Withdrawn;

    public Depots(ScenarioKeys keys)
    {
        Count = (int)keys.Whole("depots", 1, 1000);
        (Gap, Travel, Loading) = (keys.Duration("gap"), keys.Duration("travel"), keys.Duration("loading"));
        (Age, Lorries, Withdrawn) = (NewSampleTally(), NewTally(), NewTally());
    }

    protected override void Build(Layout<Notice> layout)
    {
        ProcessRange depots = layout.Add(Count, _ => new Depot());
        layout.Connect(depots, depots, Travel.MinTicks);
    }

    protected override void Summarize(Report report)
    {
        report.AddTime("mean_age", (report[Age.Sum] * Time.Tick).Per(report[Age.Count]));
        report.Count("lorries", Lorries);
        report.Count("withdrawn", Withdrawn);
    }
}

struct Depot() : IProcess<Notice>
{
    Map<int, Line<long>> byRoute;
    Slots<Line<int>> history;
    PriorityLine<int> oldest;
    KeySet<(int, int)> seen;
    Resource<int, Notice> docks = new(servers: 8, new(Errand.Loaded), preempts: true);
    int lorries;

    public void Start(ref Context<Notice> sim)
    {
        history.Resize(Depots.Bays, ref sim);
        AwaitParcel(ref sim);
    }

    public void Handle(in Notice message, ref Context<Notice> sim)
    {
        var model = sim.Model<Depots>();
        switch (message.Errand)
        {
            case Errand.NextParcel:
                Notice parcel = new(Errand.Arrives, sim.Random.Next(Depots.Routes), sim.Now);
                sim.Send(sim.Random.Next(model.Count), sim.Random.Sample(model.Travel), parcel);
                AwaitParcel(ref sim);
                break;
            case Errand.Arrives:
                Gather(message, model, ref sim);
                break;
            case Errand.Loaded:
                sim.Digest(docks.Finish(ref sim).Done!.Value);
                sim.Add(model.Lorries, 1);
                break;
        }
    }

    static void AwaitParcel(ref Context<Notice> sim) =>
        sim.Send(sim.Self, sim.Random.Sample(sim.Model<Depots>().Gap), new(Errand.NextParcel));

    void Gather(in Notice parcel, Depots model, ref Context<Notice> sim)
    {
        Line<long> waiting = byRoute.Find(parcel.Route, ref sim) ?? default;
        waiting.Add(parcel.Born, ref sim);
        byRoute.Set(parcel.Route, waiting, ref sim);
        if (waiting.Count < 2 + parcel.Route / 2) return;

        // The line is still read after its entry has gone.
        byRoute.Remove(parcel.Route, ref sim);
        Remember(parcel.Route, ref sim);
        while (waiting.Count > 0) sim.Observe(model.Age, sim.Now - waiting.TakeFirst(ref sim));
        lorries++;
        Turn<int> turn = docks.Request(lorries, sim.Random.Sample(model.Loading), ref sim, priority: parcel.Route % 4);
        sim.Digest(turn.Preempted ?? 0);
        oldest.Add(lorries, priority: parcel.Born, ref sim);
        if (oldest.Count > 15 && docks.Withdraw(oldest.TakeFirst(ref sim), ref sim)) sim.Add(model.Withdrawn, 1);
    }

    void Remember(int route, ref Context<Notice> sim)
    {
        int bay = route % Depots.Bays;
        Line<int> routes = history.At(bay, ref sim);
        routes.Add(route, ref sim);
        if (routes.Count > 9) routes = default;
        history.Set(bay, routes, ref sim);
        if (!seen.Add((route, routes.Count), ref sim)) seen.Remove((route, routes.Count), ref sim);
        sim.Digest(seen.Count);
    }
}
