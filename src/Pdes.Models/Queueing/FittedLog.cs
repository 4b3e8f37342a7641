using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>Independent sources that are fitted to a station's log.</summary>
/// <param name="ClassOfLabel">Empty if its rows have no classes.</param>
sealed record FittedLog(Recording Rows, int[] ClassOfLabel, int Count)
{
    public const int MostSources = 100_000;

    const int DrawsOfService = 1024;

    public FittedSource Source { get; } = Rows.Fit!;

    public bool HasServices { get; } = Rows.Service is not null;

    /// <summary>Null unless splitting seeks the losses of its station.</summary>
    public FedQueue? Queue { get; set; }

    public int ClassOf(int row) => ClassWith(Source.ClassOf(row));

    /// <summary>Its arrivals of a class per tick.</summary>
    public double RateOf(int jobClass) =>
        Count * Source.Mean(row => ClassOf(row) == jobClass ? 1 : 0) / Source.Gap.MeanTicks;

    /// <summary>
    /// The station at which its bursts matter most, as if that served in order of arrival and lost only what finds it
    /// full. That is its own, unless only a later one can lose jobs, or make them wait.
    /// </summary>
    public FitQueue Check(Station own, Network network)
    {
        static int Stake(Station one) =>
            one.Capacity != Station.Unlimited ? 2 : one.Servers != Station.Unlimited ? 1 : 0;
        Station station = Features.Downstream([own])
            .MaxBy(one => (Stake(one), one == own, LoadAt(one, own, network)))!;
        bool isAlone = station == own && Count == 1 && !Features.HasOtherJobs(own, network.Stations);
        double load = LoadAt(station, own, network);
        return new(station.Capacity == Station.Unlimited ? null : station.Capacity, Demand)
        {
            Servers = ServersOf(station),
            Load = isAlone || load == 0 ? null : load,
        };

        (long, long) Demand(int size, long logged, int label, ref RandomStream random)
        {
            int jobClass = ClassWith(label);
            if (station == own) return (1, ServiceAt(own, network, jobClass, logged, ref random));
            long length = HasServices ? logged : network.Classes[jobClass].DrawLength(ref random);
            return (1, station.Flows[jobClass].ServiceTime(length, ref random));
        }
    }

    /// <summary>Gives its sources an importance for the station's losses, and returns that of a job there.</summary>
    public double Weigh(Station station, Network network)
    {
        var random = new RandomStream(seed: 0, number: 0);
        long[] services = new long[DrawsOfService];
        int row = Source.First(ref random).Row;
        for (int draw = 0; draw < services.Length; draw++, row = Source.Next(row, ref random))
            services[draw] = ServiceAt(station, network, ClassOf(row), Source.ServiceTicksOf(row), ref random);

        Tally drops = station.Accounts.Drops;
        Amount Drawn() => new(Distribution.Empirical(services.Select(ticks => (double)ticks)));
        Feed feed = HasServices
            ? Feed.Of(Source, Source.ServiceTicksOf, drops)
            : new(Source.Gap, Drawn(), drops) { Fit = Source };
        int servers = Math.Min(station.Servers, station.Capacity);
        double room = Math.Min(station.Capacity * services.Average(), TimeScale.MaxTicks / 2);
        Queue ??= new([feed with { Count = Count }], ticksPerUnit: 1.0 / servers, (long)room);
        return Queue.WorthOfArrival;
    }

    static int ServersOf(Station station) => Math.Max(1, Math.Min(station.Servers, station.Capacity));

    int ClassWith(int label) => ClassOfLabel is [] ? 0 : ClassOfLabel[label];

    double LoadAt(Station station, Station own, Network network)
    {
        double logged = Rows.Service?.MeanTicks ?? 0;
        double MeanService(Flow flow, int jobClass) => HasServices && flow is { Service: null, Logged: null }
            ? logged / flow.Speed
            : flow.MeanService(network.Classes[jobClass]);
        double busy = station.Flows.Select((flow, jobClass) => flow.Rate * MeanService(flow, jobClass)).Sum();

        // Beside other jobs, those with logged services are in no flow's rate.
        if (station == own && own.Flows[0].Logged is null) busy += Count * logged / Source.Gap.MeanTicks;
        return busy / ServersOf(station);
    }

    long ServiceAt(Station station, Network network, int jobClass, long logged, ref RandomStream random) => HasServices
        ? Math.Max(1, logged)
        : station.Flows[jobClass].ServiceTime(network.Classes[jobClass].DrawLength(ref random), ref random);
}
