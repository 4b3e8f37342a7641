using Pdes.Models.Queueing.Stations;
using Pdes.TimeParallel;

namespace Pdes.Models.Queueing;

/// <summary>
/// Runs a <see cref="Queueing.Network"/>: each station is an LP of the simplest type that can do all that it asks for.
/// </summary>
sealed class NetworkModel(Network network) : QueueingModel<Job>(network), IRecurrentModel, IRareEventModel
{
    const int FewestBulksAhead = 4, BulksAheadInAll = 16;

    readonly NetworkChain chain = new(network);

    public InitialJobs InitialJobs { get; private set; } = null!;

    /// <summary>What each source sends at once. More save it wake-ups, but keep more events pending.</summary>
    public int BulksAhead { get; private set; }

    /// <summary>By station, while the network runs as a <see cref="MarkovNetwork"/>.</summary>
    public MarkovRates[] MarkovRates { get; private set; } = [];

    /// <summary>The station whose losses the copies of splitting that were last built are to seek.</summary>
    public Station? Sought { get; private set; }

    /// <summary>Copies of a station share their accounts, so the loss is not at any one of them.</summary>
    Station[] Losing => Array.FindAll(Stations, station => station is { Capacity: not Station.Unlimited, Copies: 1 });

    IReadOnlyList<RareEvent> IRareEventModel.RareEvents =>
        [.. Losing.Select(station => new RareEvent(station.Name, station.Accounts.Drops))];

    IReadOnlyList<string> IRecurrentModel.Places => chain.Places;

    IReadOnlyList<int> IRecurrentModel.InitialState => chain.InitialState;

    bool IRecurrentModel.IsMemoryless => chain.IsMemoryless;

    Regeneration? IRecurrentModel.Regeneration => chain.Regeneration;

    void IRecurrentModel.ListMoves(ReadOnlySpan<int> state, List<Move> moves) => chain.ListMoves(state, moves);

    protected override void AddProcesses(Layout<Job> layout)
    {
        Sought = SoughtEvent is { } sought ? Losing[sought] : null;
        if (Sought is not null) LossImportance.Weigh(Network, Sought);
        if (SoughtEvent is not null && MarkovNetwork.Fits(Network, chain.IsMemoryless)) BuildMarkovNetwork(layout);
        else BuildStations(layout);
    }

    void BuildMarkovNetwork(Layout<Job> layout)
    {
        // Routes then lead to the stations' indices.
        foreach (Station station in Stations) station.FirstProcess = station.Index;
        MarkovRates = Array.ConvertAll(Stations, Queueing.Stations.MarkovRates.Of);
        layout.Add(1, _ => new MarkovNetwork());
    }

    void BuildStations(Layout<Job> layout)
    {
        InitialJobs = new(this);
        foreach (Station station in Stations)
        {
            station.Kind = KindOf(station);
            station.IsWatched = IsWatched;
            station.DrawsAtService = SoughtEvent is not null;
        }

        var roster = new Roster();
        Add(StationKind.Plain, station => new PlainStation(station));
        Add(StationKind.Eager, station => new EagerStation(station));

        // Splitting copies a state all the time, and plans by its size: an index would not pay there.
        if (SoughtEvent is null) AddTimed<IndexedHeap<Waiting, Waiting>, IndexedHeap<Served, Served>>();
        else AddTimed<ScannedHeap<Waiting, Waiting>, ScannedHeap<Served, Served>>();
        Add(StationKind.Shared, station => new SharedStation(station));

        int firstSource = roster.Count;
        foreach (Station station in Stations)
        {
            foreach ((int jobClass, Flow flow) in station.Flows.Index())
                if (flow.Arrivals is not null) roster.Add(station, jobClass);
        }

        int sources = roster.Count - firstSource;
        BulksAhead = Math.Max(FewestBulksAhead, BulksAheadInAll / Math.Max(1, sources));
        if (SoughtEvent is null) layout.Add(sources, index => new Source(roster[firstSource + index]));
        else layout.Add(sources, index => new TimedSource(roster[firstSource + index]));
        int lastDrawn = roster.Count;
        foreach (Station station in Stations.Where(station => station.Fitted is not null))
        {
            ProcessRange fitted = layout.Add(station.Fitted!.Count, _ => new FittedArrivals(station.Index));
            for (int copy = 0; copy < fitted.Count; copy++) roster.Add(station, jobClass: 0);
            layout.Connect(fitted, station.Processes, lookahead: 0, 1 / station.Fitted.Source.Gap.MeanTicks);
        }

        layout.NameProcesses(NameOf);
        foreach (Station station in Stations) Connect(station, layout);
        for (int id = firstSource; id < lastDrawn; id++)
        {
            (Station station, int jobClass, int copy) = roster[id];
            double rate = station.Flows[jobClass].ArrivalRate;
            layout.Connect(id, station.FirstProcess + copy, lookahead: 0, rate);
            if (copy == 0) layout.Weigh(new(id, station.Copies), rate / 2);
        }

        ExpectJobs(layout, sources);

        void AddTimed<TWaiting, TServing>()
            where TWaiting : unmanaged, ISearchableHeap<Waiting>
            where TServing : unmanaged, ISearchableHeap<Served> =>
            Add(StationKind.Timed, station => new TimedStation<TWaiting, TServing>(station));

        string NameOf(int id)
        {
            (Station station, _, int copy) = roster[id];
            string role = id < firstSource ? "station" : "the arrivals at";
            return station.Copies > 1 ? $"{role} {station.Name} {copy}" : $"{role} {station.Name}";
        }

        void Add<TProcess>(StationKind kind, Func<int, TProcess> create) where TProcess : unmanaged, IProcess<Job>
        {
            int first = roster.Count;
            foreach (Station station in Stations.Where(station => station.Kind == kind))
            {
                station.FirstProcess = roster.Count;
                roster.Add(station, jobClass: 0);
            }

            layout.Add(roster.Count - first, index => create(roster[first + index].Station.Index));
        }
    }

    /// <summary>A station keeps a visit for each job, and room for a few. An eager one also sends it on.</summary>
    void ExpectJobs(Layout<Job> layout, int sources)
    {
        const int FewestVisits = 4;
        layout.ExpectEvents(sources);
        foreach (Station station in Stations)
        {
            long jobs = Math.Min(station.Capacity, station.JobsAtStart);
            if (jobs == 0) continue;
            layout.ExpectEvents(station.Copies * (station.SendsAhead ? jobs : 1));
            layout.ExpectBytes((double)station.Copies * Math.Max(FewestVisits, jobs) * Unsafe.SizeOf<Visit>());
        }
    }

    StationKind KindOf(Station station)
    {
        if (station.Discipline == Discipline.Ps) return StationKind.Shared;

        bool servesInOrder = station.Servers == Station.Unlimited
            || (station.Discipline == Discipline.Fcfs && !Network.HasPriorities);

        // A state that is watched or copied needs each departure to be an event.
        if (IsWatched || SoughtEvent is not null) return StationKind.Timed;
        if (!servesInOrder || station.DropsTo is not null || station.HasImpatientJobs) return StationKind.Timed;

        bool isPlain = station.Servers == 1 && HasOneService(station) && !station.HasBaulkingJobs;
        return isPlain ? StationKind.Plain : StationKind.Eager;
    }

    public static bool HasOneService(Station station) =>
        Array.TrueForAll(station.Flows, flow => flow.Service is not null && flow.Service == station.Flows[0].Service);

    void Connect(Station station, Layout<Job> layout)
    {
        layout.Weigh(station.Processes, station.Flows.Sum(flow => flow.Rate) * (station.SendsAhead ? 1 : 2));
        if (station.Rank is { } rank) layout.Pin(station.FirstProcess, rank);
        if (station.DropsTo is { } fallback)
            layout.Connect(station.Processes, fallback.Processes, lookahead: 0, traffic: 0);

        foreach ((int jobClass, Flow flow) in station.Flows.Index())
        {
            bool mayBeShort = flow.Service is null && Network.HasFittedLengths;
            long service = mayBeShort ? 1 : flow.MinService(Network.Classes[jobClass]);
            long lookahead = station.MinDelay + (station.SendsAhead ? service : 0);
            foreach ((Station to, double chance) in flow.Routes.Choices)
            {
                if (flow.Routes.KeepsCopy)
                {
                    for (int copy = 0; copy < station.Copies; copy++)
                        layout.Connect(station.FirstProcess + copy, to.FirstProcess + copy, lookahead, flow.Rate);
                }
                else
                {
                    layout.Connect(station.Processes, to.Processes, lookahead, flow.Rate * chance);
                }
            }
        }
    }
}
