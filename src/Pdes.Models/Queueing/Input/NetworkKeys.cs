using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>Reads the <c>queueing</c> model.</summary>
static class NetworkKeys
{
    const int MostClasses = 1000;
    const long MostJobs = 100_000_000;

    public static Network Read(ScenarioKeys keys)
    {
        Duration? length = keys.Has("length") ? keys.Duration("length") : null;
        List<JobClass> declared = ReadClasses(keys, length);
        IReadOnlyList<ScenarioKeys> tables = keys.Tables("stations");
        (Recording? Rows, int Count)[] logs = [.. tables.Select(OperationKeys.Log)];
        if (declared.Count == 0 && tables.Any(LostClasses))
            throw new InvalidOperationException("Nothing more can be read without the classes of the refused log.");
        JobClass[] classes = AllClasses(keys, declared.Count > 0 ? declared : ClassesIn(logs, length), length);
        bool hasLoggedLengths = tables.Any(OperationKeys.LogsServices);
        var byName = new Dictionary<string, Station>(StringComparer.OrdinalIgnoreCase);
        var readers = new List<StationKeys>();
        foreach ((int index, ScenarioKeys table) in tables.Index())
        {
            readers.Add(new(table, index, classes, logs[index], hasLoggedLengths));
            Station station = readers[^1].Station;
            if (!byName.TryAdd(station.Name, station))
                table.Reject("name", $"there is already a station named '{station.Name}'");
        }

        // Routes may name a station further down.
        var routes = new RouteKeys(byName, classes);
        foreach (StationKeys reader in readers) reader.ReadRoutes(routes);
        Station[] stations = [.. readers.Select(reader => reader.Station)];
        OperationKeys.UseLoggedServices(stations);
        long initialJobs = stations.Sum(station => station.JobsAtStart);
        if (initialJobs > MostJobs) keys.Reject("stations", $"at most {MostJobs} jobs may be present at the start");
        string? feature = stations.Select(Features.FirstOf).FirstOrDefault(found => found is not null);
        if (keys.PairsStreams) feature ??= "paired streams";
        if (feature is not null) OperationKeys.CheckTogether(stations, tables);
        return new(stations, classes)
        {
            EvaluatesEagerly = EvaluatesEagerly(keys),
            Feature = feature,
            Periods = feature is null ? null : Features.PeriodsOf(stations),
        };
    }

    public static bool EvaluatesEagerly(ScenarioKeys keys) =>
        keys.Choice("evaluation", ["lazy", "eager"], fallback: 0) == 1;

    public static int IndexOf(string name, JobClass[] classes) =>
        Array.FindIndex(classes, jobs => jobs.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    static bool LostClasses(ScenarioKeys station) =>
        station.IsRefused("trace") && station.HasTable("trace", holding: "class");

    static List<JobClass> ClassesIn((Recording? Rows, int Count)[] logs, Duration? length) =>
    [
        .. logs.SelectMany(log => log.Rows?.Classes ?? [])
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .Select(label => new JobClass(label, Priority: 0, length)),
    ];

    static List<JobClass> ReadClasses(ScenarioKeys keys, Duration? length)
    {
        var classes = new List<JobClass>();
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (ScenarioKeys table in keys.Has("classes") ? keys.Tables("classes") : [])
        {
            string name = table.Name();
            if (!names.Add(name)) table.Reject("name", $"there is already a class named '{name}'");
            int priority = (int)table.Whole("priority", -1_000_000, 1_000_000, fallback: 0);
            classes.Add(new(name, priority, table.Has("length") ? table.Duration("length") : length));
        }

        return classes;
    }

    static JobClass[] AllClasses(ScenarioKeys keys, List<JobClass> classes, Duration? length)
    {
        if (classes.Count > MostClasses) keys.Reject("classes", $"at most {MostClasses} classes are allowed");
        return classes.Count > 0 ? [.. classes.Take(MostClasses)] : [new("", 0, length)];
    }
}
