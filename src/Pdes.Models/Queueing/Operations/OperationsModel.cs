namespace Pdes.Models.Queueing.Operations;

/// <summary>
/// Runs a network that has any of the <see cref="Features"/>. At a <see cref="Desk"/> every end of a service is an
/// event, as a later job, a breakdown or a full station downstream can change it.
/// </summary>
sealed class OperationsModel : QueueingModel<Memo>, IRestrictedModel, IReplayModel
{
    // A replay whose jobs take more than this is taken never to end.
    const long MostEventsPerRow = 1000, SpareEvents = 10_000_000;

    readonly (Station Station, int Class)[] drawn;
    readonly Station[] logged;
    readonly (Station Station, int Copy)[] fitted;

    // Each feed numbers its own jobs, and all that are present at the start count as one more.
    readonly int streams;
    readonly long[] initialBefore;

    // Under paired streams, one for each of those.
    RandomStream[]? feeds;

    public OperationsModel(Network network) : base(network)
    {
        Sites = Coupling.SitesOf(Stations);
        drawn = [.. Stations.SelectMany(station => station.Flows.Index()
            .Where(flow => flow.Item.Arrivals is not null)
            .Select(flow => (station, flow.Index)))];
        logged = Array.FindAll(Stations, station => station.Replay is not null);
        fitted =
        [
            .. from station in Stations
               from copy in Enumerable.Range(0, station.Fitted?.Count ?? 0)
               select (station, copy),
        ];
        initialBefore = new long[Stations.Length + 1];
        for (int index = 0; index < Stations.Length; index++)
            initialBefore[index + 1] = initialBefore[index] + Stations[index].JobsAtStart;
        streams = drawn.Length + logged.Length + fitted.Length + (initialBefore[^1] > 0 ? 1 : 0);
    }

    public Station[][] Sites { get; }

    public bool HasLogs => logged.Length > 0;

    string IRestrictedModel.Feature => Network.Feature!;

    string? IRestrictedModel.Clock => Stations.Select(Features.ClockOf).FirstOrDefault(clock => clock is not null);

    bool IReplayModel.ReplaysAllArrivals =>
        HasLogs && streams == logged.Length && Network.Sojourns is not null && !Array.Exists(Stations, KeepsJobs);

    long IReplayModel.FindEnd()
    {
        long rows = logged.Sum(station => station.Replay!.Rows.Count);
        return FindEndOfMoves(MostEventsPerRow * rows + SpareEvents) ?? IReplayModel.Endless;
    }

    /// <param name="number">Among the jobs of its stream, from 0.</param>
    [MethodImpl(AggressiveInlining)]
    public Customer NewJob(int stream, long number, int jobClass, long entered, ref RandomStream random)
    {
        JobClass jobs = Network.Classes[jobClass];
        long length = feeds is null ? jobs.DrawLength(ref random) : PairedLength(jobs, feeds[stream].For(~number));
        return new(Id: 1 + stream + number * streams, entered, length, (ushort)jobClass);
    }

    /// <summary>For a feed's gaps and bulks; null unless streams are paired.</summary>
    public RandomStream? ArrivalsOf(int stream) => feeds?[stream].ForName("arrivals");

    public IEnumerable<Customer> InitialJobs(Station station, RandomStream random)
    {
        long number = initialBefore[station.Index];
        foreach ((int jobClass, Flow flow) in station.Flows.Index())
        {
            for (long end = number + flow.Jobs; number < end; number++)
                yield return NewJob(streams - 1, number, jobClass, entered: 0, ref random);
        }
    }

    protected override long? RowOf(long job)
    {
        (long number, long stream) = Math.DivRem(job - 1, streams);
        return logged.ElementAtOrDefault((int)stream - drawn.Length)?.Replay!.Rows.RowOf(number);
    }

    protected override void AddProcesses(Layout<Memo> layout)
    {
        if (IsPaired) DealDice();
        HashSet<Station> coupled = [.. Sites.SelectMany(site => site)];
        ILookup<bool, Station> uncoupled = Stations
            .Where(station => !coupled.Contains(station))
            .ToLookup(station => BookingStation.Suits(station, Network));
        Station[] booking = [.. uncoupled[true]], lone = [.. uncoupled[false]];
        Station[] joining = Array.FindAll(Stations, station => station.Joins);
        Station[][] hosts = [.. booking.Concat(lone).Select(station => new[] { station }), .. Sites];
        layout.Add(booking.Length, index => new BookingStation(booking[index].Index));
        layout.Add(lone.Length, index => new LoneStation(lone[index].Index));
        layout.Add(Sites.Length, index => new Site(index));
        ProcessRange gates = layout.Add(joining.Length, index => new JoinGate(joining[index].Index));
        layout.Add(drawn.Length, index => new DrawnFeed(drawn[index].Station.Index, drawn[index].Class, index));
        layout.Add(logged.Length, index => new LoggedFeed(logged[index].Index, drawn.Length + index));
        int firstFitted = drawn.Length + logged.Length;
        layout.Add(fitted.Length, index => new FittedFeed(fitted[index].Station.Index, firstFitted + index));

        foreach ((int process, Station[] host) in hosts.Index())
            foreach ((int seat, Station station) in host.Index()) station.Address = new(process, Door: process, seat);
        foreach ((int gate, Station station) in joining.Index())
            station.Address = station.Address with { Door = gates.First + gate };

        Station[] fed =
            [.. joining, .. drawn.Select(feed => feed.Station), .. logged, .. fitted.Select(feed => feed.Station)];
        foreach ((int index, Station station) in fed.Index())
            layout.Connect(gates.First + index, station.Address.Process, lookahead: 0);
        foreach (Station station in Stations) Connect(station, layout);
        Weigh(layout);
        foreach (Station[] host in hosts)
            if (Array.Find(host, station => station.Rank is not null) is { Rank: { } rank } pinned)
                layout.Pin(pinned.Address.Process, rank);
        layout.NameProcesses(id =>
            id < hosts.Length ? NameOf(hosts[id]) : $"the arrivals at {fed[id - hosts.Length].Name}");
    }

    static long PairedLength(JobClass jobs, RandomStream random) => jobs.DrawLength(ref random);

    void DealDice()
    {
        RandomStream ofFeeds = StreamNamed("feeds"), ofStations = StreamNamed("stations");
        RandomStream[] all =
        [
            .. drawn.Select(feed => ofFeeds.ForName(feed.Station.Name).ForName(Network.Classes[feed.Class].Name)),
            .. logged.Select(station => StreamNamed("logs").ForName(station.Name)),
            .. fitted.Select(feed => StreamNamed("fits").ForName(feed.Station.Name).For(feed.Copy)),
            StreamNamed("initial jobs"),
        ];
        feeds = all[..streams];
        HashSet<Station> beginRounds =
            [.. Stations.SelectMany(from => Features.Receivers(from).Where(to => to.Index <= from.Index))];
        foreach (Station station in Stations)
            station.Dice = new(ofStations.ForName(station.Name), feeds, beginRounds.Contains(station));
    }

    static bool KeepsJobs(Station station) =>
        station is { Servers: 0, Capacity: > 0 } && Array.Exists(station.Flows, flow => flow.Patience is null);

    static string NameOf(Station[] host) =>
        host.Length == 1 ? $"station {host[0].Name}" : $"station {host[0].Name} and those coupled to it";

    /// <summary>The traffic equations know nothing of logs or forks, so every station counts for something.</summary>
    void Weigh(Layout<Memo> layout)
    {
        const double LeastShareOfMean = 0.1;
        double mean = Stations.Average(RateAt);
        double least = mean > 0 ? LeastShareOfMean * mean : 1;
        foreach (Station station in Stations) layout.Weigh(station.Address.Process, Math.Max(least, RateAt(station)));

        static double RateAt(Station station) => station.Flows.Sum(flow => flow.Rate);
    }

    static void Connect(Station station, Layout<Memo> layout)
    {
        int own = station.Address.Process;
        foreach (Station to in Features.Targets(station))
            if (to.Address.Door != own) layout.Connect(own, to.Address.Door, station.MinDelay);
        foreach (Station to in Features.Fallbacks(station))
            if (to.Address.Door != own) layout.Connect(own, to.Address.Door, lookahead: 0, traffic: 0);
    }
}
