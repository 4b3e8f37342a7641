namespace Pdes.Models.Queueing;

/// <summary>
/// The <c>cqn</c> model: tandems of FCFS servers, each ending in a switch that sends a packet to any tandem.
/// A switch takes no time and hears from one server, so here it is that server's routing.
/// </summary>
static class ClosedNetwork
{
    const int MostServers = 20_000_000, MostPackets = 1_000_000_000, MostWork = 10_000_000;

    public static Network Read(ScenarioKeys keys)
    {
        int tandems = (int)keys.Whole("switches", 1, MostServers);
        int length = (int)keys.Whole("servers_per_tandem", 1, MostServers / tandems);
        int packets = (int)keys.Whole("packets_per_server", 0, MostPackets / tandems / length);
        Duration service = keys.Duration("service");
        int capacity = StationKeys.Limit(keys, "capacity", Station.Unlimited);
        Duration? arrivals = keys.Has("arrivals") ? keys.Recurring("arrivals") : null;
        int work = keys.Has("work") ? (int)keys.Whole("work", 0, MostWork) : 0;

        // Stage n stands for server n of every tandem.
        Station[] stages = [.. Enumerable.Range(0, length).Select(stage => new Station
        {
            Name = $"{stage} of tandem",
            Index = stage,
            Copies = tandems,
            Capacity = capacity,
            Work = work,
            Flows = [new() { Service = service, Jobs = packets, Arrivals = arrivals }],
        })];
        for (int stage = 0; stage < length; stage++)
        {
            Station next = stages[(stage + 1) % length];
            stages[stage].Flows[0].Routes = new([(next, 1)], keepsCopy: stage + 1 < length);
        }

        return new(stages, [new("", 0, null)])
        {
            EvaluatesEagerly = NetworkKeys.EvaluatesEagerly(keys),
            IsUniform = true,
        };
    }
}
