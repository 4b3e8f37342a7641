using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>Reads a station's log and breakdowns, and checks what only the whole network shows.</summary>
static class OperationKeys
{
    // Each has a state of its own, which is searched.
    const int MostFailingServers = 10_000;

    /// <summary>With the number of sources that are fitted to it.</summary>
    public static (Recording? Rows, int Count) Log(ScenarioKeys keys)
    {
        if (!keys.Has("trace")) return default;
        ScenarioKeys table = keys.Table("trace");
        int count = table.Has("count") ? (int)table.Whole("count", 1, FittedLog.MostSources) : 1;
        if (table.Has("count") && !table.HasFit) table.Reject("count", "needs fit = true, as a replay is one stream");
        return (table.AsRecording(RecordingColumns.Service | RecordingColumns.Class | RecordingColumns.Fit), count);
    }

    /// <summary>It goes by the keys, so that a log that was refused raises no errors about its services.</summary>
    public static bool LogsServices(ScenarioKeys keys) =>
        keys.HasTable("trace", holding: "service") || keys.HasTable("trace", holding: "service_end");

    public static int[] ClassesOfLabels(ScenarioKeys keys, Recording? log, JobClass[] classes)
    {
        if (log is null) return [];
        int[] classOfLabel = [.. log.Classes.Select(label => NetworkKeys.IndexOf(label, classes))];
        if (Array.IndexOf(classOfLabel, -1) is >= 0 and var unknown)
            keys.RejectName("trace", log.Classes[unknown], "class", classes.Select(jobs => jobs.Name));
        return classOfLabel;
    }

    public static Breakdowns? Breakdowns(ScenarioKeys keys, int servers)
    {
        if (!keys.Has("breakdowns")) return null;
        if (servers > MostFailingServers)
            keys.Reject("breakdowns", $"need a station of at most {MostFailingServers} servers, and not \"unlimited\"");
        ScenarioKeys table = keys.Table("breakdowns");
        Duration every = table.Duration("every");
        if (every.Distribution.Mean == 0) table.Reject("every", "must be above 0, or no work would be done");
        return new(every, table.Duration("repair"));
    }

    /// <summary>
    /// Where a fitted log brings all jobs and their services, the fast stations take those for lengths.
    /// </summary>
    public static void UseLoggedServices(Station[] stations)
    {
        foreach (Station station in stations.Where(one => one.Fitted is { HasServices: true }))
        {
            if (Features.HasOtherJobs(station, stations)) continue;
            Duration logged = station.Fitted!.Rows.Service!;
            station.Flows =
                Array.ConvertAll(station.Flows, flow => flow with { Service = null, Speed = 1, Logged = logged });
        }
    }

    public static void CheckTogether(Station[] stations, IReadOnlyList<ScenarioKeys> tables)
    {
        ForkPairing.Apply(stations, (station, problem) => tables[station.Index].Reject("join", problem));
        HashSet<Station> fedByOthers = [.. stations.SelectMany(from => Features.Receivers(from).Except([from]))];
        static bool LogsServices(Station one) => (one.Replay?.Rows ?? one.Fitted?.Rows)?.Service is not null;
        foreach (Station station in stations.Where(LogsServices))
        {
            bool lacksService = Array.Exists(station.Flows, flow => flow.Service is null);
            bool hasOtherJobs = fedByOthers.Contains(station)
                || Array.Exists(station.Flows, flow => flow is not { Arrivals: null, Jobs: 0 });
            if (lacksService && !tables[station.Index].Has("service") && hasOtherJobs)
                tables[station.Index].Reject("service", "missing; it is needed for the jobs that are not from the log");
        }
    }
}
