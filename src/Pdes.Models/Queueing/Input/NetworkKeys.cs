namespace Pdes.Models.Queueing;

/// <summary>Reads the <c>queueing</c> model.</summary>
static class NetworkKeys
{
    const int MostClasses = 1000;
    const long MostJobs = 100_000_000;

    public static Network Read(ScenarioKeys keys, Tallies tallies)
    {
        JobClass[] classes = ReadClasses(keys);
        var byName = new Dictionary<string, Station>(StringComparer.OrdinalIgnoreCase);
        var readers = new List<StationKeys>();
        foreach (ScenarioKeys table in keys.Tables("stations"))
        {
            readers.Add(new(table, classes, tallies));
            Station station = readers[^1].Station;
            if (!byName.TryAdd(station.Name, station))
                table.Reject("name", $"there is already a station named '{station.Name}'");
        }

        // Routes may name a station further down.
        foreach (StationKeys reader in readers) reader.ReadRoutes(byName);
        Station[] stations = [.. readers.Select(reader => reader.Station)];
        long initialJobs = stations.Sum(station => station.Flows.Sum(flow => (long)flow.Jobs));
        if (initialJobs > MostJobs) keys.Reject("stations", $"at most {MostJobs} jobs may be present at the start");
        return new(stations, classes, EvaluatesEagerly(keys), NetworkMetrics.OfEachStation);
    }

    public static bool EvaluatesEagerly(ScenarioKeys keys) =>
        keys.Choice("evaluation", ["lazy", "eager"], fallback: 0) == 1;

    public static string Name(ScenarioKeys table)
    {
        string name = table.Text("name");
        if (string.IsNullOrWhiteSpace(name) || name.Any(char.IsControl))
            table.Reject("name", "must be one line of text, and not empty");
        return name;
    }

    static JobClass[] ReadClasses(ScenarioKeys keys)
    {
        Duration? length = keys.Has("length") ? keys.Duration("length") : null;
        var classes = new List<JobClass>();
        foreach (ScenarioKeys table in keys.Has("classes") ? keys.Tables("classes") : [])
        {
            string name = Name(table);
            if (classes.Exists(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
                table.Reject("name", $"there is already a class named '{name}'");
            int priority = (int)table.Whole("priority", -1_000_000, 1_000_000, fallback: 0);
            classes.Add(new(name, priority, table.Has("length") ? table.Duration("length") : length));
        }

        if (classes.Count > MostClasses) keys.Reject("classes", $"at most {MostClasses} classes are allowed");
        return classes.Count > 0 ? [.. classes.Take(MostClasses)] : [new("", 0, length)];
    }
}
