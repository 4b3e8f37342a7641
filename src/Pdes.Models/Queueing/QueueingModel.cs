namespace Pdes.Models.Queueing;

/// <summary>How a model hands out tallies.</summary>
sealed record Tallies(Func<Tally> New, Func<Histogram> NewHistogram, Func<Histogram> NewPlotHistogram);

/// <summary>What the two ways to run a network share: its accounts and its results.</summary>
abstract class QueueingModel<TMessage> : Model<TMessage> where TMessage : unmanaged
{
    // Each takes a row of the result for every measure.
    const int MostPeriods = 20_000;

    protected QueueingModel(Network network)
    {
        Network = network;
        Stations = network.Stations;
        var tallies = new Tallies(NewTally, NewHistogram, NewPlotHistogram);
        if (network.IsUniform)
        {
            // It reports no percentiles.
            var shared = new Accounts(tallies with { NewHistogram = NewPlotHistogram });
            foreach (Station station in Stations) station.Accounts = shared;
            return;
        }

        foreach (Station station in Stations) OpenReleasedAccounts(station, tallies);
        BeginAdditions();
        if (network.Flows.Any(flow => flow.CanLeave)) network.Sojourns = new(tallies);
        foreach (Station station in Stations) OpenAddedAccounts(station, tallies);
        if (network.Periods is { } periods) OpenPeriods(periods.Count, tallies);
        Label[] classes = Array.ConvertAll(network.Classes, jobs => NewLabel(jobs.Name));
        VisitLog visits = network.HasLogs
            ? new(default, classes) { OfReplay = (NewRecordTable<VisitLog.ReplayedRow>("jobs"), RowOf) }
            : new(NewRecordTable<VisitLog.Row>("jobs"), classes);
        foreach (Station station in network.Stations) station.Visits = visits;
    }

    public Network Network { get; }

    public Station[] Stations { get; }

    /// <summary>The warm-up, in a field for the handlers.</summary>
    public long MeasuredFrom { get; private set; }

    /// <summary>The row of a log that a job came from; null for any other job.</summary>
    protected virtual long? RowOf(long job) => null;

    protected override void Prepare(ScenarioKeys keys)
    {
        Network.Prepare(Time, keys);
        OfferedLoad.Solve(Network);
        foreach (Station station in Stations)
            if (station.Fitted is { } log) CheckFit(log.Source, log.Check(station, Network));
    }

    protected override Predicate<string> MetricsSwayedBy(Distribution law) => Sway.Of(law, Network);

    protected sealed override void Build(Layout<TMessage> layout)
    {
        MeasuredFrom = Warmup;
        AddProcesses(layout);
    }

    protected abstract void AddProcesses(Layout<TMessage> layout);

    protected override void Summarize(Report report)
    {
        if (Network.IsUniform) NetworkMetrics.OfTheAverageServer(report, Network, Time.Tick);
        else NetworkMetrics.OfEachStation(report, Network, this);
        NetworkChecks.NoteLostJobs(Network, report);
        NetworkChecks.NoteIdleJoins(Network, report);
    }

    /// <summary>Their order is part of the digest.</summary>
    static void OpenReleasedAccounts(Station station, Tallies tallies)
    {
        station.Accounts = new(tallies);
        if (station.Flows.Length == 1) return;
        foreach (Flow flow in station.Flows) flow.Accounts = new(tallies);
    }

    void OpenAddedAccounts(Station station, Tallies tallies)
    {
        bool hasServiceLevel = station.AnswerWithin is not null;
        station.Label = NewLabel(station.Name);
        station.Accounts.Starts = new(tallies, hasServiceLevel);
        station.Accounts.Waits = NewHistogram();
        if (Network.Feature is not null) station.Accounts.Servers = new(tallies);
        foreach (Flow flow in station.Flows)
        {
            flow.Accounts?.Drops = NewTally();
            if (hasServiceLevel) flow.Accounts?.Starts = new(tallies, hasServiceLevel);
        }
    }

    /// <summary>In a large network, the stations with a schedule of their own come first.</summary>
    void OpenPeriods(int count, Tallies tallies)
    {
        IEnumerable<Station> reported = Stations
            .OrderBy(station => station.Shifts is null && Array.TrueForAll(station.Flows, flow => flow.Rates is null))
            .Take(MostPeriods / count);
        foreach (Station station in reported)
            station.Accounts.Periods = [.. Enumerable.Range(0, count).Select(_ => new PeriodAccounts(tallies))];
    }
}
