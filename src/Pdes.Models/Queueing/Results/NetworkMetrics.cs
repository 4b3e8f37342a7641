namespace Pdes.Models.Queueing;

/// <summary>What the two network models report.</summary>
static class NetworkMetrics
{
    public const int MostNotes = 5;

    const int MostLevels = 1000, MostPlotted = 7;

    public static void OfEachStation(Report report, Network network, Model model)
    {
        Station[] stations = network.Stations;
        var metrics = new StationMetrics(report, network, model);
        foreach (Station station in stations) metrics.Add(station);
        metrics.AddSojourns();
        foreach (Station station in stations.Take(MostPlotted))
            Plot(report, station.Accounts, $": {station.Name}", model.Time.Tick);
        PeriodMetrics.Add(report, network, model.Time.Tick);
        NetworkPicture.Draw(report, network);
        Headlines.Choose(report, network);

        // Weighted by place, as the plain sum is constant in a closed network.
        Batches level = stations.Take(MostLevels)
            .Select(station => station.Accounts.Presence(report) * (station.Index + 1))
            .Aggregate((sum, next) => sum + next);
        report.Level(level);
        foreach (Station station in stations.Where(station => HasFewDrops(station, report)).Take(MostNotes))
        {
            string finding = report[station.Accounts.Drops].Total == 0
                ? $"No job was dropped at {station.Name}, which gives no bound on its loss probability"
                : $"Too few batches hold a drop at {station.Name} to trust the interval of its loss probability";
            report.Note($"{finding}: {report.RemedyForRareEvents}.");
        }
    }

    /// <summary>For a network whose servers all share one set of accounts.</summary>
    public static void OfTheAverageServer(Report report, Network network, double tick)
    {
        Accounts accounts = network.Stations[0].Accounts;
        int servers = network.Stations.Sum(station => station.Copies);
        report.Add("utilization", Share(report[accounts.Busy], report.Elapsed * servers));
        report.Add("throughput", Positive(report[accounts.Departures].Per(report.Elapsed * (servers * tick))));
        Estimate jobs = Positive(accounts.Presence(report).Per(report.Elapsed * servers));
        bool growsWithoutEnd = !report.IsRepeated
            && network.Stations[0] is { Capacity: Station.Unlimited, Flows: [{ Arrivals: not null }] };
        report.Add("mean_jobs", growsWithoutEnd ? jobs.Distrusted() : jobs);
        report.Add("loss_probability", Share(report[accounts.Drops], report[accounts.Arrivals]));
        report.Level(report[accounts.Busy]);
        Plot(report, accounts, "", tick);
    }

    /// <summary>Of its servers; none if they are unlimited.</summary>
    public static Estimate Utilization(Station station, Report report)
    {
        if (station.Servers == Station.Unlimited) return default;
        Accounts accounts = station.Accounts;
        Batches staffed = accounts.Servers is { } servers ? report[servers.Staffed] : report.Elapsed * station.Servers;
        return Share(report[accounts.Busy], staffed);
    }

    /// <summary>A station that blocks is meant to drop nothing.</summary>
    public static bool HasFewDrops(Station station, Report report) =>
        station is { Capacity: not Station.Unlimited, Blocks: false } && report[station.Accounts.Arrivals].Total > 0
        && report[station.Accounts.Drops].IsRare;

    public static Estimate Share(Batches part, Batches whole) => part.Per(whole).Within(0, 1);

    public static Estimate Positive(Estimate estimate) => estimate.Within(0, double.MaxValue);

    static void Plot(Report report, Accounts accounts, string where, double tick)
    {
        report.PlotTail($"chance that a job finds more{where}", "occupancy", accounts.Found, jobs => jobs);
        report.PlotTail($"chance that it takes longer{where}", "response time", accounts.Responses, ToTime);

        double ToTime(double ticks) => ticks * tick;
    }
}
