using static Pdes.Models.Tests.Operations.Reference.Plan;

namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>Writes a plan as a user would: a scenario and its logs.</summary>
static class PlanText
{
    public static Study StudyOf(Plan plan) => new(Scenario(plan), Logs(plan));

    public static string Describe(Plan plan) =>
        Scenario(plan) + string.Concat(Logs(plan).Select(log => $"\n# {log.Name}: {log.Text.Replace('\n', ' ')}"));

    static string Scenario(Plan plan)
    {
        IEnumerable<string> classes = plan.Classes.Select((jobs, index) =>
            $"{{ name = '{ClassName(index)}', priority = {jobs.Priority}, length = {jobs.Length} }}");
        return $"model = 'queueing'\ntick = 1\nend = {plan.End}\nwarmup = {plan.Warmup}\nclasses = {List(classes)}\n"
            + string.Join('\n', plan.Stations.SelectMany(Lines));
    }

    static IEnumerable<(string Name, string Text)> Logs(Plan plan) =>
        from station in plan.Stations.Index()
        where station.Item.Log is not []
        let rows = station.Item.Log.Select(row => $"{row.Time},{row.Service ?? 0},{ClassName(row.Class ?? 0)}\n")
        select ($"{StationName(station.Index)}.csv", "time,work,kind\n" + string.Concat(rows));

    static IEnumerable<string> Lines(StationPlan station, int index)
    {
        yield return $"[[stations]]\nname = '{StationName(index)}'\nanswer_within = {station.AnswerWithin}";
        yield return $"servers = {Servers(station)}";
        if (station.Capacity != StationPlan.Unlimited) yield return $"capacity = {station.Capacity}";
        if (station.WhenFull != "drop") yield return $"when_full = '{station.WhenFull}'";
        if (station.Discipline != "fcfs") yield return $"discipline = '{station.Discipline}'";
        if (station.IsPreemptive) yield return "preemptive = true";
        if (station.Delay > 0) yield return $"delay = {station.Delay}";
        if (station.Joins) yield return "join = true";
        if (station.OnDrop is { } fallback) yield return $"on_drop = '{StationName(fallback)}'";
        if (station.Breakdowns is var (every, repair))
            yield return $"breakdowns = {{ every = {every}, repair = {repair} }}";
        if (station.Log is [var first, ..])
        {
            string service = first.Service is null ? "" : ", service = 'work'";
            string kind = first.Class is null ? "" : ", class = 'kind'";
            yield return $"trace = {{ file = '{StationName(index)}.csv', column = 'time'{service}{kind} }}";
        }

        // Classes that share the station's service let it be of the fastest type.
        long? common = station.Flows[0].Service;
        yield return Service(common);
        foreach ((int jobClass, FlowPlan flow) in station.Flows.Index())
        {
            IEnumerable<string> keys = flow.Service == common ? Keys(flow) : Keys(flow).Prepend(Service(flow.Service));
            yield return $"classes.{ClassName(jobClass)} = {{ {string.Join(", ", keys)} }}";
        }
    }

    static IEnumerable<string> Keys(FlowPlan flow)
    {
        if (flow.Gap is { } gap) yield return $"arrivals = {gap}, batch = {flow.Batch}";
        if (flow.Jobs > 0) yield return $"jobs = {flow.Jobs}";
        if (flow.Baulk is not []) yield return $"baulk = {List(flow.Baulk)}";
        if (flow.Patience is { } patience) yield return $"patience = {patience}";
        if (flow.OnRenege is { } refuge) yield return $"on_renege = '{StationName(refuge)}'";
        if (flow.Becomes is { } other) yield return $"becomes = {{ {ClassName(other)} = 1 }}";
        if (flow.To is []) yield break;
        string names = List(flow.To.Select(to => $"'{StationName(to)}'"));
        yield return flow.Way switch
        {
            Way.Fork => $"fork = {names}",
            Way.ShortestQueue => $"routing = 'shortest-queue', routes = {names}",
            Way.ShortestLine => $"routing = 'shortest-line', routes = {names}",
            _ => $"routes = {{ {StationName(flow.To[0])} = 1 }}",
        };
    }

    static string Service(long? ticks) => ticks is null ? "service = 'length'" : $"service = {ticks}";

    static string Servers(StationPlan station)
    {
        if (station.Shifts is not var (counts, until, hasOvertime, handsOver)) return Count(station.Servers);
        string ending = (hasOvertime ? "" : ", overtime = false") + (handsOver ? ", handover = true" : "");
        return $"{{ counts = {List(counts.Select(Count))}, until = {List(until)}{ending} }}";
    }

    static string Count(int servers) => servers == StationPlan.Unlimited ? "'unlimited'" : $"{servers}";

    static string List<T>(IEnumerable<T> items) => $"[{string.Join(", ", items)}]";
}
