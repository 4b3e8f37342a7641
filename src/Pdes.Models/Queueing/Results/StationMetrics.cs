using static Pdes.Models.Queueing.NetworkMetrics;

namespace Pdes.Models.Queueing;

/// <summary>The metrics of each station of a network, and of the time in the whole.</summary>
sealed class StationMetrics(Report report, Network network, Model model)
{
    static readonly int[] Percents = [50, 95, 99];

    readonly QueueDoubts doubts = new(network, report);
    readonly double tick = model.Time.Tick;

    // Then the added accounts hold only the part of the run since a checkpoint of release 0.1.0.
    readonly bool arePartial = model.MissedStart(network.Stations[0].Accounts.Waits);

    public void Add(Station station)
    {
        string name = station.Name;
        Accounts accounts = station.Accounts;
        AddCounts(station);
        Estimate present = Positive(accounts.Presence(report).Per(report.Elapsed));
        report.Add($"{name}.mean_jobs", doubts.OfMean(station, present));
        AddMeans(station, name, accounts.Departures, accounts.Waited, accounts.Responded);
        foreach (int percent in Percents)
            report.AddTime($"{name}.response_p{percent}", Percentile(station, accounts.Responses, percent));
        report.Add($"{name}.utilization", Utilization(station, report));
        AddThroughput(name, accounts.Departures);
        AddWaits(station);
        foreach ((JobClass jobs, Flow flow) in network.Classes.Zip(station.Flows))
            if (flow.Accounts is { } own) AddClass(station, $"{name}.{jobs.Name}", own);
    }

    public void AddSojourns()
    {
        if (arePartial)
        {
            report.Note("The run began under release 0.1.0. Wait probabilities, percentiles of the wait, sojourns and "
                + "drops by class cover only the time since.");
        }

        if (network.Sojourns is not { } sojourns) return;
        Estimate mean = Positive((report[sojourns.Sum] * tick).Per(report[sojourns.Count]));
        report.AddTime("mean_sojourn", Added(doubts.OfWholeMean(mean)));
        foreach (int percent in Percents)
        {
            Estimate percentile = report.Percentile(sojourns.Times, percent / 100.0, tick);
            report.AddTime($"sojourn_p{percent}", Added(doubts.OfWholePercentile(percentile)));
        }
    }

    void AddCounts(Station station)
    {
        string name = station.Name;
        Accounts accounts = station.Accounts;
        report.Count($"{name}.arrivals", accounts.Arrivals);
        report.Count($"{name}.departures", accounts.Departures);
        report.Count($"{name}.drops", accounts.Drops);
        if (station.HasBaulkingJobs) report.Count($"{name}.baulks", accounts.Baulks);
        if (station.HasImpatientJobs)
        {
            report.Count($"{name}.reneges", accounts.Reneges);
            report.Add($"{name}.renege_probability", Share(report[accounts.Reneges], report[accounts.Arrivals]));
        }

        Estimate loss = Share(report[accounts.Drops], report[accounts.Arrivals]);
        report.Add($"{name}.loss_probability", HasFewDrops(station, report) ? loss.Distrusted() : loss);
    }

    void AddWaits(Station station)
    {
        string name = station.Name;
        Accounts accounts = station.Accounts;
        StartAccounts starts = accounts.Starts!;
        Estimate delayed = Share(report[starts.Delayed], report[starts.Ended]);
        report.Add($"{name}.wait_probability", Added(doubts.OfPercentile(station, delayed)));
        foreach (int percent in Percents)
            report.AddTime($"{name}.wait_p{percent}", Added(Percentile(station, accounts.Waits, percent)));
        if (station.AnswerWithin is not null) AddServiceLevel(station, name, starts);
        if (!Array.Exists(station.Flows, flow => flow.Targets.Any(to => to.Blocks))) return;
        Estimate blocked = (report[accounts.Servers!.Blocked] * tick).Per(report[accounts.Departures]);
        report.AddTime($"{name}.mean_blocked", Positive(blocked));
    }

    void AddClass(Station station, string prefix, ClassAccounts own)
    {
        AddMeans(station, prefix, own.Departures, own.Waited, own.Responded);
        AddThroughput(prefix, own.Departures);
        report.Count($"{prefix}.drops", own.Drops);
        if (own.Starts is { } starts) AddServiceLevel(station, prefix, starts);
    }

    void AddServiceLevel(Station station, string prefix, StartAccounts starts) =>
        report.Add($"{prefix}.service_level", doubts.OfPercentile(station, starts.ServiceLevel(report)));

    void AddMeans(Station station, string prefix, Tally departures, Tally waited, Tally responded)
    {
        Batches departed = report[departures];
        report.AddTime($"{prefix}.mean_wait", MeanTime(station, (report[waited] * tick).Per(departed)));
        report.AddTime($"{prefix}.mean_response", MeanTime(station, (report[responded] * tick).Per(departed)));
    }

    void AddThroughput(string prefix, Tally departures) =>
        report.Add($"{prefix}.throughput", Positive(report[departures].Per(report.Elapsed * tick)));

    Estimate MeanTime(Station station, Estimate mean) => doubts.OfMeanTime(station, Positive(mean));

    Estimate Percentile(Station station, Histogram times, int percent) =>
        doubts.OfPercentile(station, report.Percentile(times, percent / 100.0, tick));

    Estimate Added(Estimate estimate) => arePartial ? estimate.Distrusted() : estimate;
}
