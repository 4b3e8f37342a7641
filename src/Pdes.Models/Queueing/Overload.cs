namespace Pdes.Models.Queueing;

/// <summary>
/// Finds the stations that are offered more than they can serve. Before the run it knows only what must reach each:
/// no station passes on more than it serves, one that sheds jobs may pass on anything less, and what it cannot serve
/// must go to <c>on_drop</c>. What is overloaded beyond that shows in the run's own counts.
/// </summary>
sealed class Overload
{
    const int MostWarnings = 10;
    const long WorkBudget = 3_000_000;

    readonly Network network;
    readonly double[] leastLoads;
    readonly bool hasFixedGaps;

    // Their own backlog would pass for growth.
    readonly bool hasInitialJobs;

    public Overload(Network network)
    {
        this.network = network;
        Station[] stations = network.Stations;
        hasInitialJobs = network.Flows.Any(flow => flow.Jobs > 0);
        hasFixedGaps = !network.HasFits && network.Flows.All(flow => flow.Arrivals is not { } gap || IsFixed(gap));
        double[][] rates = Entering();
        long routes = stations.Sum(station => station.Flows.Sum(flow => 1L + flow.Routes.Choices.Length));
        Outflow[][] passedOn = Array.ConvertAll(stations, station => new Outflow[station.Flows.Length]);
        for (long sweeps = Math.Clamp(WorkBudget / routes, 10, 20_000); sweeps > 0; sweeps--)
        {
            bool hasChanged = false;
            foreach (Station station in stations) hasChanged |= PassOn(station, rates, passedOn[station.Index]);
            if (!hasChanged) break;
        }

        leastLoads = Array.ConvertAll(stations, station => LoadOf(station, rates[station.Index]));
    }

    public void Warn(ScenarioKeys keys)
    {
        Station[] overloaded = Array.FindAll(network.Stations, IsCertain);
        foreach (Station station in overloaded.Take(MostWarnings))
            keys.Warn(Warning(station, leastLoads[station.Index]));
        if (overloaded.Length > MostWarnings) keys.Warn($"So have {overloaded.Length - MostWarnings} more stations.");
    }

    public bool MustGrow(Station station) => IsCertain(station) && !IsBounded(station) && !Sheds(station);

    public bool Grows(Station station, Report report) => MustGrow(station) || MeasuredLoad(station, report) is not null;

    /// <summary>Null unless the run shows that the station's queue grows without end.</summary>
    public double? MeasuredLoad(Station station, Report report)
    {
        // A log seeks no steady state.
        if (IsBounded(station) || hasInitialJobs || network.HasLogs) return null;
        Accounts accounts = station.Accounts;
        double joined = (report[accounts.Arrivals] - report[accounts.Baulks]).Total;
        double left = report[accounts.Departures].Total;
        double busy = report[accounts.Busy].Total / report.Elapsed.Total / station.Servers;

        // Blocking, breakdowns and shifts can hold a station back while its servers are far from always busy.
        bool mayBeAtLimit = busy > 0.98 || (network.Feature is not null && joined > 1.02 * left);

        // A queue that merely wanders stays within a few times the root of its arrivals.
        return mayBeAtLimit && left > 0 && joined - left > 4 * Math.Sqrt(joined) ? joined / left : null;
    }

    // A load of exactly 1 is too much only where something varies.
    bool IsCertain(Station station) =>
        leastLoads[station.Index] >= (hasFixedGaps && HasFixedService(station) ? 1 + 1e-9 : 1 - 1e-9);

    static bool HasFixedService(Station station) =>
        Array.TrueForAll(station.Flows, flow => flow.Service is { } service && IsFixed(service));

    static bool IsFixed(Duration duration) => duration.Distribution.Mean == duration.Distribution.Min;

    static bool IsBounded(Station station) =>
        station.Capacity != Station.Unlimited || station.Servers == Station.Unlimited
        || station.HasImpatientJobs;

    static bool Sheds(Station station) =>
        station.Capacity != Station.Unlimited || station.HasBaulkingJobs || station.HasImpatientJobs;

    string Warning(Station station, double load) =>
        $"Station {station.Name} has an offered load of {Show(load)}{(IsFedByStations(station) ? " or more" : "")}, so "
        + (Sheds(station) ? "it will lose jobs." : "its queue will grow without end: it has no steady state.");

    /// <summary>Then jobs may be held back upstream, and the load is a lower bound.</summary>
    bool IsFedByStations(Station station) => Array.Exists(network.Stations, from => from.DropsTo == station
        || Array.Exists(from.Flows, flow => flow.Routes.Choices.Any(choice => choice.To == station)));

    static string Show(double load) => load < 100 ? $"{load:0.###}" : "over 100";

    double[][] Entering() =>
        Array.ConvertAll(network.Stations, station => Array.ConvertAll(station.Flows, flow => flow.ArrivalRate));

    double LoadOf(Station station, double[] rates)
    {
        // How much its servers can do depends on their overtime, which only the run shows.
        if (station.GetsNewServers) return 0;
        double work = 0;
        for (int jobClass = 0; jobClass < rates.Length; jobClass++)
            work += rates[jobClass] * station.Flows[jobClass].MeanService(network.Classes[jobClass]);
        return work / station.Servers / (station.Breakdowns?.Availability ?? 1);
    }

    /// <summary>
    /// Brings what the station serves and drops up to date downstream, and returns whether that changed.
    /// </summary>
    /// <param name="before">For each class, what was served and what was dropped as of the last time.</param>
    bool PassOn(Station station, double[][] rates, Outflow[] before)
    {
        double[] offered = rates[station.Index];
        double servedShare = Math.Min(1, 1 / LoadOf(station, offered));
        bool sheds = Sheds(station);
        bool onlyDrops = !station.HasBaulkingJobs && !station.HasImpatientJobs;
        bool hasChanged = false;
        for (int jobClass = 0; jobClass < offered.Length; jobClass++)
        {
            bool followsChances = station.Flows[jobClass] is { SeeksShortest: false, Becomes: null };
            bool isKnown = followsChances && !sheds && !station.GetsNewServers;
            double served = isKnown ? offered[jobClass] * servedShare : 0;
            double dropped = onlyDrops && sheds ? offered[jobClass] * (1 - servedShare) : 0;
            double moreServed = served - before[jobClass].Served;
            double moreDropped = dropped - before[jobClass].Dropped;
            before[jobClass] = new(served, dropped);
            foreach ((Station to, double chance) in station.Flows[jobClass].Routes.Choices)
                if (to is { Joins: false, Blocks: false }) rates[to.Index][jobClass] += moreServed * chance;
            if (station.DropsTo is { } fallback) rates[fallback.Index][jobClass] += moreDropped;
            hasChanged |= Math.Abs(moreServed) + Math.Abs(moreDropped) > 1e-12 * (served + dropped);
        }

        return hasChanged;
    }

    readonly record struct Outflow(double Served, double Dropped);
}
