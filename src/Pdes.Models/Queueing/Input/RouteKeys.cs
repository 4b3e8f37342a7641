using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>Reads the keys that say where a station's jobs go, once all stations have their names.</summary>
sealed class RouteKeys(Dictionary<string, Station> stations, JobClass[] classes)
{
    /// <param name="ofClass">Null for a class that has no table of its own.</param>
    public void Read(Station station, ScenarioKeys keys, ScenarioKeys?[] ofClass)
    {
        RouteChoice choice = ChoiceOf(keys, fallback: RouteChoice.Random);
        bool seeksShortest = choice != RouteChoice.Random;
        (Routes Routes, Station[] Fork) common = ReadWays(keys, seeksShortest);
        ClassChange? becomes = Becomes(keys);
        Station? renegesTo = Named(keys, "on_renege");
        foreach ((Flow flow, ScenarioKeys? own) in station.Flows.Zip(ofClass))
        {
            bool hasOwnWays = own is not null && (own.Has("routes") || own.Has("fork"));
            flow.Choice = hasOwnWays ? ChoiceOf(own!, choice) : choice;
            (flow.Routes, flow.Fork) = hasOwnWays ? ReadWays(own!, flow.SeeksShortest) : common;
            if (!hasOwnWays && own?.Has("routing") == true) own.Reject("routing", "needs the class's own 'routes'");
            flow.Becomes = (own is null ? null : Becomes(own)) ?? becomes;
            flow.RenegesTo = (own is null ? null : Named(own, "on_renege")) ?? renegesTo;
            if (flow.Patience is null && own?.Has("on_renege") == true) own.Reject("on_renege", "needs a 'patience'");
        }

        station.DropsTo = Named(keys, "on_drop");
        if (renegesTo is not null && !station.HasImpatientJobs)
            keys.Reject("on_renege", "needs a 'patience'");
        if (seeksShortest && Array.TrueForAll(station.Flows, flow => flow.Routes.Choices is []))
            keys.Reject("routing", "needs 'routes' to choose among");
    }

    static RouteChoice ChoiceOf(ScenarioKeys keys, RouteChoice fallback) => keys.Has("routing")
        ? (RouteChoice)keys.Choice("routing", ["random", "shortest-queue", "shortest-line"])
        : fallback;

    static void CheckSum(ScenarioKeys owner, string key, double sum)
    {
        if (sum > 1 + Routes.Slack) owner.Reject(key, $"the chances add up to {sum:0.######}, which is more than 1");
    }

    (Routes, Station[]) ReadWays(ScenarioKeys keys, bool seeksShortest)
    {
        if (!keys.Has("fork")) return (seeksShortest ? Candidates(keys) : ByChance(keys), []);
        if (keys.Has("routes")) keys.Reject("fork", "give either 'fork' or 'routes', not both");
        return (Routes.Leave, Listed(keys, "fork"));
    }

    Routes ByChance(ScenarioKeys keys)
    {
        (Station To, double Chance)[] choices = [.. Chances(keys).Where(choice => choice.Chance > 0)];
        CheckSum(keys, "routes", choices.Sum(choice => choice.Chance));
        return new(choices);
    }

    /// <summary>The chances only say how many jobs stay in the network.</summary>
    Routes Candidates(ScenarioKeys keys)
    {
        (Station To, double Chance)[] listed = keys.HasTable("routes") || !keys.Has("routes")
            ? Chances(keys)
            : Array.ConvertAll(Listed(keys, "routes"), to => (to, 1.0));
        if (Array.Find(listed, choice => choice.To.Joins).To is { } joining)
            keys.Reject("routes", $"station {joining.Name} joins parts, so it cannot be chosen by its queue");
        if (listed.DistinctBy(choice => choice.Chance).Count() > 1)
            keys.Warn("Where 'routing' chooses among 'routes', only the sum of their chances counts.");
        double staying = Math.Min(1, listed.Sum(choice => choice.Chance));
        return new(Array.ConvertAll(listed, choice => (choice.To, staying / listed.Length)));
    }

    (Station To, double Chance)[] Chances(ScenarioKeys keys)
    {
        ScenarioKeys table = keys.Table("routes");
        var choices = new List<(Station, double)>();
        foreach (string name in table.Written)
        {
            double chance = table.Number(name, 0, 1);
            if (Find(table, key: name, name) is { } to) choices.Add((to, chance));
        }

        return [.. choices];
    }

    ClassChange? Becomes(ScenarioKeys keys)
    {
        if (!keys.Has("becomes")) return null;
        ScenarioKeys table = keys.Table("becomes");
        var changes = new List<(int Class, double Chance)>();
        foreach (string name in table.Written)
        {
            double chance = table.Number(name, 0, 1);
            int jobClass = NetworkKeys.IndexOf(name, classes);
            if (classes is [{ Name: "" }]) keys.Reject("becomes", "needs [[classes]] to change among");
            else if (jobClass < 0) table.RejectName(name, name, "class", classes.Select(jobs => jobs.Name));
            else if (chance > 0) changes.Add((jobClass, chance));
        }

        CheckSum(keys, "becomes", changes.Sum(change => change.Chance));
        return new([.. changes]);
    }

    Station[] Listed(ScenarioKeys keys, string key) =>
        [.. keys.Texts(key).Select(name => Find(keys, key, name)).OfType<Station>()];

    Station? Named(ScenarioKeys keys, string key) => keys.Has(key) ? Find(keys, key, keys.Text(key)) : null;

    Station? Find(ScenarioKeys keys, string key, string name)
    {
        if (!stations.TryGetValue(name, out Station? station)) keys.RejectName(key, name, "station", stations.Keys);
        return station;
    }
}
