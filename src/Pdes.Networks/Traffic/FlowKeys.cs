using Pdes.Networks.Catalogs;

namespace Pdes.Networks.Traffic;

/// <summary>Reads a table of TCP traffic.</summary>
sealed class FlowKeys(Workload workload, Ends ends, Topology topology, Catalog transports)
{
    const double MostLoad = 10;

    public FlowGroup Read(ScenarioKeys keys, int index)
    {
        Choice transport = transports.Read(keys, "transport");
        foreach (string key in ((string[])["rate", "size", "gap", "on", "off", "police"]).Where(keys.Has))
            keys.Reject(key, "is for streams, and does not go with 'transport', whose flows have 'bytes'");
        if (keys.Has("flows")) return ReadListed(new(keys, index, transport));
        bool isRandom = keys.Has("load");
        bool isUnlimited = keys.Is("bytes", "unlimited");
        if (isRandom && isUnlimited)
            keys.Reject("bytes", "must not be unlimited, as flows that never end give no 'load'");
        var group = new FlowGroup(keys, index, transport)
        {
            IsUnlimited = isUnlimited,
            Bytes = isUnlimited ? null : keys.Size("bytes"),
            Load = isRandom ? ReadLoad(keys) : 0,
            Receivers = isRandom ? ends.Read(keys, "to") : [],
        };
        if (isRandom) AddRandom(group);
        else workload.Flows.AddRange(ends.PairsOf(group).Select(pair => new OneFlow(group, pair.From, pair.To)));
        return group;
    }

    static double ReadLoad(ScenarioKeys keys)
    {
        double load = keys.NumberAbove("load", 0);
        if (load > MostLoad) keys.Reject("load", $"is a share of the links' rates. For {load}%, write {load / 100}");
        return load;
    }

    FlowGroup ReadListed(FlowGroup group)
    {
        ScenarioKeys keys = group.Keys;
        foreach (string key in ((string[])["from", "to", "bytes", "start", "load"]).Where(keys.Has))
            keys.Reject(key, "does not go with 'flows', whose rows give every flow");
        DataRows rows = keys.Rows("flows");
        Column<string> froms = rows.Text("from");
        Column<string> tos = rows.Text("to");
        Column<double> sizes = rows.Bytes("bytes", min: 1);
        Column<double> starts = rows.Time("start");
        var flows = new List<(int From, ListedFlow Flow)>();
        for (int row = 0; row < froms.Count; row++)
        {
            if (ends.Nodes.Read(rows, froms, row) is not { } from || ends.Nodes.Read(rows, tos, row) is not { } to)
                continue;
            if (from == to) rows.Reject(row, "a flow needs two different nodes");
            if (!double.IsInteger(sizes[row]) || sizes[row] > 1e18)
                rows.Reject(row, "its bytes must be a whole number");
            ends.Check(from, to, problem => rows.Reject(row, problem));
            flows.Add((from, new(to, (long)sizes[row], starts[row])));
        }

        foreach (IGrouping<int, ListedFlow> own in flows.GroupBy(row => row.From, row => row.Flow))
        {
            var source = new ListedFlows(group, own.Key, [.. own.OrderBy(flow => flow.Start)]);
            Add(source, group.Count);
        }

        return group;
    }

    void AddRandom(FlowGroup group)
    {
        ScenarioKeys keys = group.Keys;
        int[] receivers = group.Receivers;
        int[] senders = [.. ends.Read(keys, "from").Where(from => Array.Exists(receivers, to => to != from))];
        if (senders is []) ends.RefuseLoneNode(keys);
        if (senders is [] || group.Bytes is null) return;
        foreach (int from in senders) ends.Check(from, receivers[0], problem => keys.Reject("from", problem));
        foreach (int to in receivers) ends.Check(senders[0], to, problem => keys.Reject("to", problem));

        var gaps = new Dictionary<double, Duration>();
        foreach (int from in senders)
        {
            double rate =
                group.Count * group.Load * topology.PortsOf(from).Sum(port => topology.Ports[port].Rules.Rate);
            if (rate == 0) continue;
            if (!gaps.TryGetValue(rate, out Duration? gap))
            {
                double mean = 8 * group.Bytes.Distribution.Mean / rate;
                gaps[rate] = gap = keys.Define("load", Distribution.Exponential(mean));
            }

            Add(new RandomFlows(group, from, gap, rate), copies: 1);
        }
    }

    void Add(FlowSource source, int copies)
    {
        if (workload.Flows.Count <= Workload.MostSources) workload.Flows.AddRange(Enumerable.Repeat(source, copies));
    }
}
