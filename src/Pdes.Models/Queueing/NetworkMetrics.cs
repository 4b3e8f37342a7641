namespace Pdes.Models.Queueing;

/// <summary>What the two network models report.</summary>
static class NetworkMetrics
{
    const int MostLevels = 1000, MostNotes = 5, MostPlotted = 7;

    public static void OfEachStation(Report report, NetworkModel model)
    {
        double tick = model.Time.Tick;
        var doubts = new QueueDoubts(model, report);
        foreach (Station station in model.Stations) OfStation(report, model, station, doubts);
        foreach (Station station in model.Stations.Take(MostPlotted))
            Plot(report, station.Accounts, $": {station.Name}", tick);

        Station[] finite = Array.FindAll(model.Stations, station => station.Capacity != Station.Unlimited);
        if (finite.Length > 0) report.Lead($"{finite[0].Name}.loss_probability");
        else report.Lead($"{model.Stations[0].Name}.mean_response");

        // Weighted by place, as the plain sum is constant in a closed network.
        Batches level = model.Stations.Take(MostLevels)
            .Select(station => station.Accounts.Presence(report) * (station.Index + 1))
            .Aggregate((sum, next) => sum + next);
        report.Level(level);
        foreach (Station station in finite.Where(station => HasFewDrops(station, report)).Take(MostNotes))
        {
            string finding = report[station.Accounts.Drops].Total == 0
                ? $"No job was dropped at {station.Name}, which gives no bound on its loss probability"
                : $"Too few batches hold a drop at {station.Name} to trust the interval of its loss probability";
            report.Note($"{finding}: {report.RemedyForRareEvents}.");
        }
    }

    /// <summary>For a network whose servers all share one set of accounts.</summary>
    public static void OfTheAverageServer(Report report, NetworkModel model)
    {
        Accounts accounts = model.Stations[0].Accounts;
        int servers = model.Stations.Sum(station => station.Copies);
        report.Add("utilization", Utilization(report, accounts, servers));
        Estimate throughput = report[accounts.Departures].Per(report.Elapsed * (servers * model.Time.Tick));
        report.Add("throughput", Positive(throughput));
        Estimate jobs = Positive(accounts.Presence(report).Per(report.Elapsed * servers));
        bool growsWithoutEnd = !report.IsRepeated
            && model.Stations[0] is { Capacity: Station.Unlimited, Flows: [{ Arrivals: not null }] };
        report.Add("mean_jobs", growsWithoutEnd ? jobs.Distrusted() : jobs);
        report.Add("loss_probability", Loss(report, accounts));
        report.Level(report[accounts.Busy]);
        Plot(report, accounts, "", model.Time.Tick);
    }

    static void OfStation(Report report, NetworkModel model, Station station, QueueDoubts doubts)
    {
        double tick = model.Time.Tick;
        string name = station.Name;
        Accounts accounts = station.Accounts;
        report.Count($"{name}.arrivals", accounts.Arrivals);
        report.Count($"{name}.departures", accounts.Departures);
        report.Count($"{name}.drops", accounts.Drops);
        if (Array.Exists(station.Flows, flow => flow.Baulking is not null))
            report.Count($"{name}.baulks", accounts.Baulks);
        if (Array.Exists(station.Flows, flow => flow.Patience is not null))
        {
            report.Count($"{name}.reneges", accounts.Reneges);
            report.Add($"{name}.renege_probability", ShareOfArrivals(report, accounts, accounts.Reneges));
        }

        Estimate loss = Loss(report, accounts);
        report.Add($"{name}.loss_probability", HasFewDrops(station, report) ? loss.Distrusted() : loss);
        report.Add($"{name}.mean_jobs", OfQueue(accounts.Presence(report).Per(report.Elapsed)));
        AddTimes(name, accounts.Departures, accounts.Waited, accounts.Responded);
        foreach (int percent in (int[])[50, 95, 99])
        {
            Estimate percentile = report.Percentile(accounts.Responses, percent / 100.0, tick);
            report.Add($"{name}.response_p{percent}", doubts.OfPercentile(station, percentile));
        }

        bool isUnlimited = station.Servers == Station.Unlimited;
        report.Add($"{name}.utilization", isUnlimited ? default : Utilization(report, accounts, station.Servers));
        AddThroughput(name, accounts.Departures);
        foreach ((JobClass jobs, Flow flow) in model.Network.Classes.Zip(station.Flows))
        {
            if (flow.Accounts is not { } own) continue;
            AddTimes($"{name}.{jobs.Name}", own.Departures, own.Waited, own.Responded);
            AddThroughput($"{name}.{jobs.Name}", own.Departures);
        }

        Estimate OfQueue(Estimate mean) => doubts.OfMean(station, Positive(mean));

        void AddTimes(string prefix, Tally departures, Tally waited, Tally responded)
        {
            Batches departed = report[departures];
            report.Add($"{prefix}.mean_wait", OfQueue((report[waited] * tick).Per(departed)));
            report.Add($"{prefix}.mean_response", OfQueue((report[responded] * tick).Per(departed)));
        }

        void AddThroughput(string prefix, Tally departures) =>
            report.Add($"{prefix}.throughput", Positive(report[departures].Per(report.Elapsed * tick)));
    }

    static void Plot(Report report, Accounts accounts, string where, double tick)
    {
        report.PlotTail($"chance that a job finds more{where}", "occupancy", accounts.Found, jobs => jobs);
        report.PlotTail($"chance that it takes longer{where}", "response time", accounts.Responses, ToTime);

        double ToTime(double ticks) => ticks * tick;
    }

    static bool HasFewDrops(Station station, Report report) =>
        station.Capacity != Station.Unlimited && report[station.Accounts.Arrivals].Total > 0
        && report[station.Accounts.Drops].IsRare;

    static Estimate Loss(Report report, Accounts accounts) => ShareOfArrivals(report, accounts, accounts.Drops);

    static Estimate ShareOfArrivals(Report report, Accounts accounts, Tally jobs) =>
        report[jobs].Per(report[accounts.Arrivals]).Within(0, 1);

    static Estimate Utilization(Report report, Accounts accounts, int servers) =>
        report[accounts.Busy].Per(report.Elapsed * servers).Within(0, 1);

    static Estimate Positive(Estimate estimate) => estimate.Within(0, double.MaxValue);
}
