using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>
/// Reads one <c>[[stations]]</c> table.
/// Its keys about jobs go for every class that <c>[stations.classes.NAME]</c> does not give its own.
/// </summary>
sealed class StationKeys
{
    static readonly string[] Disciplines = ["fcfs", "lcfs", "ps"];
    static readonly string[] WhenFullNames = ["drop", "block", "evict", "displace"];

    readonly ScenarioKeys keys;
    readonly ScenarioKeys?[] ofClass;

    public StationKeys(
        ScenarioKeys keys, int place, JobClass[] classes, (Recording? Rows, int Count) log, bool hasLoggedLengths)
    {
        this.keys = keys;
        string name = keys.Name();
        Shifts? shifts = keys.HasTable("servers") ? ScheduleKeys.Shifts(keys.Table("servers")) : null;
        int servers = shifts?.Counts.Max() ?? Limit(keys, "servers", fallback: 1, least: 0);
        int[] classOfLabel = OperationKeys.ClassesOfLabels(keys, log.Rows, classes);
        Station = new()
        {
            Name = name,
            Index = place,
            Servers = servers,
            Shifts = shifts,
            Capacity = Limit(keys, "capacity", Station.Unlimited),
            Discipline = (Discipline)keys.Choice("discipline", Disciplines, fallback: 0),
            IsPreemptive = keys.Flag("preemptive", fallback: false),
            Delay = keys.Has("delay") ? keys.Duration("delay") : null,
            Rank = keys.Has("rank") ? (int)keys.Whole("rank", 0, int.MaxValue) : null,
            WhenFull = keys.Has("when_full") ? (WhenFull)keys.Choice("when_full", WhenFullNames) : default,
            Breakdowns = OperationKeys.Breakdowns(keys, servers),
            Replay = log.Rows is { Fit: null } ? new(log.Rows, classOfLabel) : null,
            Fitted = log.Rows is { Fit: not null } ? new(log.Rows, classOfLabel, log.Count) : null,
            Joins = keys.Has("join") && keys.Flag("join", fallback: false),
            AnswerWithin = keys.Has("answer_within") ? keys.Time("answer_within") : null,
        };
        ofClass = ClassTables(classes);
        Flow common = ReadFlow(keys, common: null);
        Station.Flows = [.. classes.Select(FlowOfClass)];
        RejectClashes();

        Flow FlowOfClass(JobClass jobs, int index)
        {
            ScenarioKeys? table = ofClass[index];
            Flow own = table is null ? common : ReadFlow(table, common);
            bool hasService = own.Service is not null || own.UsesLength || OperationKeys.LogsServices(keys);
            if (!hasService) (table ?? keys).Duration("service");
            if (own.UsesLength && jobs.Length is null && !hasLoggedLengths)
            {
                string owner = classes.Length > 1 ? $"class {jobs.Name}" : "the scenario";
                (table ?? keys).Reject("service", $"is \"length\", but {owner} has no 'length'");
            }

            // The station's own arrivals and jobs are of the first class.
            Flow? feeding = table?.Has("arrivals") == true ? own : index == 0 ? common : null;
            int stationJobs = index == 0 ? common.Jobs : 0;
            int classJobs = table is null ? 0 : own.Jobs;
            return own with { Arrivals = feeding?.Arrivals, Rates = feeding?.Rates, Jobs = classJobs + stationJobs };
        }
    }

    public Station Station { get; }

    /// <summary>A whole number, or "unlimited".</summary>
    public static int Limit(ScenarioKeys keys, string key, int fallback, int least = 1)
    {
        bool isUnlimited = keys.Is(key, "unlimited") || (!keys.Has(key) && fallback == Station.Unlimited);
        return isUnlimited ? Station.Unlimited : (int)keys.Whole(key, least, 1_000_000_000, fallback);
    }

    public void ReadRoutes(RouteKeys routes) => routes.Read(Station, keys, ofClass);

    /// <summary>The keys about jobs in one table, with those of the station filling the gaps.</summary>
    static Flow ReadFlow(ScenarioKeys table, Flow? common)
    {
        bool hasService = table.Has("service");
        bool usesLength = hasService ? table.Is("service", "length") : common?.UsesLength == true;
        Duration? service = null;
        if (!usesLength) service = hasService ? table.Duration("service") : common?.Service;
        if (!usesLength && table.Has("speed")) table.Reject("speed", "applies only with service = \"length\"");
        var flow = new Flow
        {
            UsesLength = usesLength,
            Service = service,
            Speed = table.Has("speed") ? table.NumberAbove("speed", 0) : common?.Speed ?? 1,
            Rates = ScheduleKeys.Rates(table, out Duration? gap),
            Arrivals = gap,
            Jobs = (int)table.Whole("jobs", 0, 100_000_000, fallback: 0),
            Bulk = table.Has("batch") ? BulkSize.Read(table, "batch") : common?.Bulk ?? BulkSize.One,
            Baulking = table.Has("baulk") ? table.Numbers("baulk", 0, 1) : common?.Baulking,
            Patience = table.Has("patience") ? table.Duration("patience") : common?.Patience,
        };
        flow.Patience?.HasHarmlessTail = true;
        return flow;
    }

    void RejectClashes()
    {
        foreach (string key in keys.Written.Intersect(["handover", "overtime"], StringComparer.OrdinalIgnoreCase))
            keys.Reject(key, "belongs inside 'servers', beside 'counts'");
        bool handsOver = Station.Shifts?.Ending == ShiftEnding.Handover;
        if (handsOver && Station.Breakdowns is not null)
            keys.Reject("breakdowns", "cannot go with 'handover', as each shift would bring new servers");
        if (Station.Discipline != Discipline.Ps) return;
        if (Station.HasImpatientJobs)
        {
            keys.Reject("discipline", "under processor sharing no job waits for service to start, "
                + "so 'patience' does not apply");
        }

        if (handsOver)
            keys.Reject("discipline", "under processor sharing no server has a job of its own, as 'handover' needs");
        if (Station.WhenFull == WhenFull.Displace)
            keys.Reject("when_full", "\"displace\" goes by priorities, which do not count under processor sharing");
    }

    ScenarioKeys?[] ClassTables(JobClass[] classes)
    {
        var tables = new ScenarioKeys?[classes.Length];
        if (!keys.Has("classes")) return tables;
        ScenarioKeys byName = keys.Table("classes");
        foreach (string name in byName.Written)
        {
            int index = NetworkKeys.IndexOf(name, classes);
            if (index >= 0) tables[index] = byName.Table(name);
            else byName.RejectName(name, name, "class", classes.Select(jobs => jobs.Name));
        }

        return tables;
    }
}
