namespace Pdes.Models.Queueing;

/// <summary>
/// Reads one <c>[[stations]]</c> table.
/// Its keys about jobs go for every class that <c>[stations.classes.NAME]</c> does not give its own.
/// </summary>
sealed class StationKeys
{
    static readonly string[] Disciplines = ["fcfs", "lcfs", "ps"];

    readonly ScenarioKeys keys;
    readonly ScenarioKeys?[] ofClass;

    public StationKeys(ScenarioKeys keys, JobClass[] classes, Tallies tallies)
    {
        this.keys = keys;
        Station = new()
        {
            Name = NetworkKeys.Name(keys),
            Accounts = new(tallies),
            Servers = Limit(keys, "servers", 1),
            Capacity = Limit(keys, "capacity", Station.Unlimited),
            Discipline = (Discipline)keys.Choice("discipline", Disciplines, fallback: 0),
            IsPreemptive = keys.Flag("preemptive", fallback: false),
            Delay = keys.Has("delay") ? keys.Duration("delay") : null,
            Rank = keys.Has("rank") ? (int)keys.Whole("rank", 0, int.MaxValue) : null,
        };
        ofClass = ClassTables(classes);
        var common = new FlowKeys(keys, null);
        Station.Flows = [.. classes.Select(ReadFlow)];
        if (Station.Discipline == Discipline.Ps && Array.Exists(Station.Flows, flow => flow.Patience is not null))
        {
            keys.Reject("discipline", "under processor sharing no job waits for service to start, "
                + "so 'patience' does not apply");
        }

        Flow ReadFlow(JobClass jobs, int index)
        {
            FlowKeys own = ofClass[index] is { } table ? new(table, common) : common;
            ClassAccounts? accounts = classes.Length > 1 ? new(tallies) : null;
            if (own.Service is null && !own.UsesLength) own.Keys.Duration("service");
            if (own.UsesLength && jobs.Length is null)
            {
                string owner = classes.Length > 1 ? $"class {jobs.Name}" : "the scenario";
                own.Keys.Reject("service", $"is \"length\", but {owner} has no 'length'");
            }

            // The station's own arrivals and jobs are of the first class.
            Duration? stationArrivals = index == 0 ? common.Arrivals : null;
            int stationJobs = index == 0 ? common.Jobs : 0;
            bool hasOwnTable = own != common;
            return new()
            {
                Service = own.Service,
                Speed = own.Speed,
                Arrivals = hasOwnTable ? own.Arrivals ?? stationArrivals : stationArrivals,
                Jobs = (hasOwnTable ? own.Jobs : 0) + stationJobs,
                Bulk = own.Bulk,
                Baulking = own.Baulking,
                Patience = own.Patience,
                Accounts = accounts,
            };
        }
    }

    public Station Station { get; }

    /// <summary>A whole number from 1, or "unlimited".</summary>
    public static int Limit(ScenarioKeys keys, string key, int fallback)
    {
        bool isUnlimited = keys.Is(key, "unlimited") || (!keys.Has(key) && fallback == Station.Unlimited);
        return isUnlimited ? Station.Unlimited : (int)keys.Whole(key, 1, 1_000_000_000, fallback);
    }

    public static Duration Gap(ScenarioKeys keys)
    {
        Duration gap = keys.Duration("arrivals");
        if (gap.Distribution.Mean == 0) keys.Reject("arrivals", "must be above 0, or time would stand still");
        return gap;
    }

    public void ReadRoutes(Dictionary<string, Station> stations)
    {
        Routes common = ReadRoutes(keys, stations);
        foreach ((Flow flow, ScenarioKeys? own) in Station.Flows.Zip(ofClass))
            flow.Routes = own?.Has("routes") == true ? ReadRoutes(own, stations) : common;

        if (!keys.Has("on_drop")) return;
        string name = keys.Text("on_drop");
        Station.DropsTo = stations.GetValueOrDefault(name);
        if (Station.DropsTo is null) keys.RejectName("on_drop", name, "station", stations.Keys);
    }

    static Routes ReadRoutes(ScenarioKeys owner, Dictionary<string, Station> stations)
    {
        ScenarioKeys table = owner.Table("routes");
        var choices = new List<(Station To, double Chance)>();
        foreach (string name in table.Written)
        {
            double chance = table.Number(name, 0, 1);
            if (!stations.TryGetValue(name, out Station? to)) table.RejectName(name, name, "station", stations.Keys);
            else if (chance > 0) choices.Add((to, chance));
        }

        double sum = choices.Sum(choice => choice.Chance);
        if (sum > 1 + Routes.Slack)
            owner.Reject("routes", $"the chances add up to {sum:0.######}, which is more than 1");
        return new([.. choices]);
    }

    ScenarioKeys?[] ClassTables(JobClass[] classes)
    {
        var tables = new ScenarioKeys?[classes.Length];
        if (!keys.Has("classes")) return tables;
        ScenarioKeys byName = keys.Table("classes");
        foreach (string name in byName.Written)
        {
            int index = Array.FindIndex(classes, jobs => jobs.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (index >= 0) tables[index] = byName.Table(name);
            else byName.RejectName(name, name, "class", classes.Select(jobs => jobs.Name));
        }

        return tables;
    }

    /// <summary>The keys about jobs in one table, with those of the station filling the gaps.</summary>
    sealed class FlowKeys
    {
        public FlowKeys(ScenarioKeys keys, FlowKeys? common)
        {
            bool hasService = keys.Has("service");
            Keys = keys;
            UsesLength = hasService ? keys.Is("service", "length") : common?.UsesLength == true;
            if (!UsesLength) Service = hasService ? keys.Duration("service") : common?.Service;
            Speed = UsesLength && keys.Has("speed") ? keys.NumberAbove("speed", 0) : common?.Speed ?? 1;
            Arrivals = keys.Has("arrivals") ? Gap(keys) : null;
            Jobs = (int)keys.Whole("jobs", 0, 100_000_000, fallback: 0);
            Bulk = keys.Has("batch") ? BulkSize.Read(keys, "batch") : common?.Bulk ?? BulkSize.One;
            Baulking = keys.Has("baulk") ? keys.Numbers("baulk", 0, 1) : common?.Baulking;
            Patience = keys.Has("patience") ? keys.Duration("patience") : common?.Patience;
            Patience?.HasHarmlessTail = true;
        }

        public ScenarioKeys Keys { get; }

        public bool UsesLength { get; }

        public Duration? Service { get; }

        public double Speed { get; }

        public Duration? Arrivals { get; }

        public int Jobs { get; }

        public BulkSize Bulk { get; }

        public double[]? Baulking { get; }

        public Duration? Patience { get; }
    }
}
