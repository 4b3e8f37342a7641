namespace Pdes.Models.Queueing.Operations;

/// <summary>One class's arrivals from outside at one station.</summary>
/// <param name="stream">Its number among all that make jobs.</param>
struct DrawnFeed(int station, int jobClass, int stream) : IProcess<Memo>
{
    const int BulksAhead = 8;

    Step step;
    long made;

    public void Start(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        step = model.Stations[station].Flows[jobClass].Rates?.Cycle.First ?? Step.Endless;
        if (model.ArrivalsOf(stream) is { } paired) sim.Random = paired;
        Handle(default, ref sim);
    }

    /// <summary>Sends a few bulks ahead, and wakes as the last arrives.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Memo message, ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station own = model.Stations[station];
        Flow flow = own.Flows[jobClass];
        long time = sim.Now;
        for (int bulk = 0; bulk < BulksAhead; bulk++)
        {
            long gap = sim.Random.Sample(flow.Arrivals!);
            time = flow.Rates is { } rates ? rates.Next(time, gap, ref step) : time + gap;
            if (time >= TimeScale.MaxTicks) return;
            for (int left = flow.Bulk.Draw(ref sim.Random); left > 0; left--)
            {
                Customer job = model.NewJob(stream, made, jobClass, time, ref sim.Random);
                made++;
                sim.Send(own.Address.Process, time - sim.Now, new(Topic.Arrives, station, job));
            }
        }

        sim.Send(sim.Self, time - sim.Now, new(Topic.Wake, station));
    }
}

/// <summary>The arrivals of one station's log.</summary>
/// <inheritdoc cref="DrawnFeed" path="/param"/>
struct LoggedFeed(int station, int stream) : IProcess<Memo>
{
    const int RowsAhead = 16;

    long row;

    public void Start(ref Context<Memo> sim) => Handle(default, ref sim);

    /// <summary>Sends some rows ahead, and all of one instant together. It wakes as the last arrives.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Memo message, ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station own = model.Stations[station];
        (Recording rows, int[] classOfLabel) = own.Replay!;
        long time = sim.Now;
        for (long enough = row + RowsAhead; row < rows.Count && (row < enough || rows.TicksOf(row) == time); row++)
        {
            time = rows.TicksOf(row);
            int jobClass = classOfLabel is [] ? 0 : classOfLabel[rows.ClassOf(row)];
            Customer job = model.NewJob(stream, row, jobClass, time, ref sim.Random);
            if (rows.Service is not null) job = job with { Length = rows.ServiceTicksOf(row), IsFreshFromLog = true };
            sim.Send(own.Address.Process, time - sim.Now, new(Topic.Arrives, station, job));
        }

        if (row < rows.Count) sim.Send(sim.Self, time - sim.Now, new(Topic.Wake, station));
    }
}

/// <summary>One source that is fitted to a station's log.</summary>
/// <inheritdoc cref="DrawnFeed" path="/param"/>
struct FittedFeed(int station, int stream) : IProcess<Memo>
{
    const int RowsAhead = 8;

    long made, nextArrival;
    int row;

    public void Start(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        if (model.ArrivalsOf(stream) is { } paired) sim.Random = paired;
        (row, nextArrival) = model.Stations[station].Fitted!.Source.First(ref sim.Random);
        Handle(default, ref sim);
    }

    /// <summary>Sends a few rows ahead, and wakes as the last arrives.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Memo message, ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station own = model.Stations[station];
        FittedLog log = own.Fitted!;
        long time = sim.Now;
        for (long enough = made + RowsAhead; made < enough; made++)
        {
            time = nextArrival;
            Customer job = model.NewJob(stream, made, log.ClassOf(row), time, ref sim.Random);
            if (log.HasServices) job = job with { Length = log.Source.ServiceTicksOf(row), IsFreshFromLog = true };
            sim.Send(own.Address.Process, time - sim.Now, new(Topic.Arrives, station, job));
            row = log.Source.Next(row, ref sim.Random);
            nextArrival += log.Source.GapOf(row);
        }

        sim.Send(sim.Self, time - sim.Now, new(Topic.Wake, station));
    }
}
