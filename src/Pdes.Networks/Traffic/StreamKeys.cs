namespace Pdes.Networks.Traffic;

/// <summary>Reads a table of open-loop traffic.</summary>
sealed class StreamKeys(Workload workload, Ends ends, TopologyFile? file)
{
    static readonly string[] Timings = ["matrix", "trace", "rate", "gap"];

    public StreamGroup Read(ScenarioKeys keys, int index)
    {
        string[] timings = Array.FindAll(Timings, keys.Has);
        if (timings is [])
            keys.Reject("rate", "missing; traffic needs a 'rate', a 'gap', a 'trace', a 'matrix' or a 'transport'");
        foreach (string extra in timings.Skip(1)) keys.Reject(extra, $"does not go with '{timings[0]}'");
        bool isReplayed = timings is ["trace", ..];
        Amount? size = isReplayed && !keys.Has("size") ? null : keys.Size("size");
        RecordingColumns columns =
            RecordingColumns.Fit | (size is null ? RecordingColumns.Size : RecordingColumns.None);
        var group = new StreamGroup(keys, index)
        {
            Size = size,
            Trace = isReplayed ? keys.Table("trace").AsRecording(columns) : null,
            Bursts = ReadBursts(keys, isReplayed),
            Police = keys.Has("police") ? ReadPolicer(keys.Table("police")) : null,
        };
        Check(group);
        if (timings is ["matrix", ..]) AddMatrix(group);
        else AddPairs(group, timings.FirstOrDefault());
        return group;
    }

    static Duration Recurring(ScenarioKeys keys, string key)
    {
        Duration duration = keys.Duration(key);
        if (duration.Distribution.Mean == 0) keys.Reject(key, "must be above 0, or time would stand still");
        return duration;
    }

    static (Duration On, Duration Off)? ReadBursts(ScenarioKeys keys, bool isReplayed)
    {
        if (!(keys.Has("on") | keys.Has("off"))) return null;
        if (isReplayed) keys.Reject("on", "does not go with 'trace', which gives every packet");
        return (Recurring(keys, "on"), keys.Duration("off"));
    }

    static Policer ReadPolicer(ScenarioKeys keys) => new(keys.BitRate("rate"), keys.Bytes("burst", min: 1));

    static void Check(StreamGroup group)
    {
        ScenarioKeys keys = group.Keys;
        if (group.UsualBytes > StreamGroup.MostPacketBytes) keys.Reject("size", "a packet may have at most 1 GiB");
        if (group.UsualBytes > group.Police?.Burst && !keys.IsRefused("police"))
            keys.Reject("police", $"its burst is less than a packet of {group.UsualBytes:N0} bytes, so none can pass");
    }

    void AddPairs(StreamGroup group, string? timing)
    {
        Duration? gap = timing switch
        {
            "rate" => GapFor(group, "rate", group.Keys.BitRate("rate")),
            "gap" => Recurring(group.Keys, "gap"),
            _ => group.Fit?.Gap,
        };
        foreach ((int from, int to) in ends.PairsOf(group)) workload.AddStream(group, from, to, gap);
    }

    void AddMatrix(StreamGroup group)
    {
        ScenarioKeys keys = group.Keys;
        double unit = keys.Has("unit") ? keys.BitRate("unit") : 1;
        bool goesBothWays = keys.Flag("both_ways", fallback: false);
        foreach (string end in ((string[])["from", "to"]).Where(keys.Has))
            keys.Reject(end, "does not go with 'matrix', whose rows name the nodes");
        var gaps = new Dictionary<double, Duration>();
        int before = workload.Streams.Count;
        foreach ((int from, int to, double demand) in DemandsOf(keys))
        {
            if (from == to || demand == 0) continue;
            if (!gaps.TryGetValue(demand, out Duration? gap))
                gaps[demand] = gap = GapFor(group, "matrix", demand * unit);
            for (int copy = 0; copy < group.Count && workload.Streams.Count <= Workload.MostSources; copy++)
            {
                workload.AddStream(group, from, to, gap);
                if (goesBothWays) workload.AddStream(group, to, from, gap);
            }
        }

        if (workload.Streams.Count > before || keys.IsRefused("matrix") || !ends.Nodes.IsWhole) return;
        keys.Reject("matrix", keys.Is("matrix", "topology")
            ? "the topology's file has no demands. Give a table instead, as in matrix = { file = \"demands.csv\" }"
            : "has no rate above 0 between two different nodes");
    }

    IEnumerable<(int From, int To, double Demand)> DemandsOf(ScenarioKeys keys)
    {
        bool isOfTopology = keys.Is("matrix", "topology");
        if ((isOfTopology ? file?.Demands : keys.Rows("matrix")) is not { } rows) yield break;
        Column<string> froms = rows.Text("from");
        Column<string> tos = rows.Text("to");

        // With a unit, the rates are multiples of it, and can have none of their own.
        Column<double> rates = keys.Has("unit") ? rows.Number("rate", min: 0) : rows.BitRate("rate");
        for (int row = 0; row < rates.Count; row++)
        {
            if (NodeOf(froms, row) is not { } from || NodeOf(tos, row) is not { } to) continue;
            if (rates[row] > 0) ends.Check(from, to, problem => rows.Reject(row, problem));
            yield return (from, to, rates[row]);
        }

        int? NodeOf(Column<string> column, int row) =>
            isOfTopology ? file!.Nodes.Find(rows, column, row) : ends.Nodes.Read(rows, column, row);
    }

    static Duration GapFor(StreamGroup group, string key, double rate)
    {
        double mean = 8 * group.Size!.Distribution.Mean / rate;
        if (mean is > 0 and < 1e18) return group.Keys.Define(key, Distribution.Exponential(mean));
        group.Keys.Reject(key, "a rate is too large or too small to give a time between packets");
        return group.Keys.Define(key, Distribution.Constant(1));
    }
}
