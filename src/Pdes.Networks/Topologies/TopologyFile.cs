namespace Pdes.Networks.Topologies;

/// <summary>Reads <c>topology = { file }</c> into a list of links.</summary>
sealed class TopologyFile
{
    // No link on Earth, or to a satellite, takes so many seconds.
    const double UnlikelyDelay = 1;

    // Nor are all links of a network slower than so many bits a second.
    const double UnlikelyRate = 50_000;

    readonly ScenarioKeys keys;
    readonly LinkList network;
    readonly NetworkFile file;
    readonly FilePorts ports;

    // By their ends, the links whose other direction may still be listed.
    readonly Dictionary<(int From, int To), Queue<int>> oneWay = [];
    readonly HashSet<(int, int)> joined = [];
    int delaysFromLengths, delaysOfDefault, parallelLinks, loops;

    public TopologyFile(ScenarioKeys keys, LinkList network, PortKeys portKeys)
    {
        this.keys = keys;
        this.network = network;
        file = keys.AsNetworkFile();
        Column<string> froms = file.Links.Text(keys.Text("from", "from"));
        Column<string> tos = file.Links.Text(keys.Text("to", "to"));
        Column<long> directed = file.Links.Whole("directed", fallback: 1);
        ports = new(keys, file.Links, portKeys);
        Nodes = new(file.Nodes, network.Nodes);
        for (int row = 0; row < froms.Count; row++)
        {
            if (Nodes.Find(file.Links, froms, row) is { } from && Nodes.Find(file.Links, tos, row) is { } to)
                Add(row, from, to, isDirected: directed[row] != 0);
        }

        if (froms.Count == 0) network.Nodes.IsWhole = false;
        else Explain(saysDirection: directed.IsInFile);
    }

    public FileNodes Nodes { get; }

    public DataRows Demands => file.Demands;

    void Add(int row, int from, int to, bool isDirected)
    {
        if (from == to)
        {
            loops++;
            return;
        }

        PortRules rules = ports.Over(network.Defaults, row) with { Delay = DelayOf(row, from, to) };
        if (oneWay.GetValueOrDefault((to, from)) is { Count: > 0 } others && isDirected)
        {
            int other = others.Dequeue();
            network.Links[other] = network.Links[other] with { Back = rules };
            return;
        }

        if (!joined.Add((Math.Min(from, to), Math.Max(from, to)))) parallelLinks++;
        if (isDirected) oneWay.TryAdd((from, to), []);
        if (isDirected) oneWay[(from, to)].Enqueue(network.Links.Count);
        network.Add(from, to, rules, problem => file.Links.Reject(row, problem));
    }

    double? DelayOf(int row, int from, int to)
    {
        if (ports.OwnDelay(row) is { } own) return own;
        double? km = ports.UsesLengths ? ports.Km(row) ?? Nodes.KmBetween(from, to) : null;
        if (km is null) delaysOfDefault++;
        else delaysFromLengths++;
        return km * PortKeys.SecondsPerKm ?? network.Defaults.Delay;
    }

    /// <summary>Says what has been made of the file, where the user may have expected something else.</summary>
    void Explain(bool saysDirection)
    {
        int[] rows = [.. Enumerable.Range(0, file.Links.Count)];
        if (network.Defaults.Delay is not null && delaysFromLengths > 0)
        {
            Warn($"{delaysFromLengths:N0} links have the delay of their length, and {delaysOfDefault:N0} that of "
                + "the key 'delay'. To use the key for all, set topology.lengths = false.");
        }

        int ownRates = rows.Count(row => ports.OwnRate(row) is not null);
        if (network.Defaults.Rate > 0 && ownRates == rows.Length)
            Warn("every link has a rate of its own, so the key 'rate' changes none of them.");
        if (rows.Max(ports.OwnRate) is < UnlikelyRate and var fastest)
            Warn($"no link is faster than {fastest:G4} bit/s. If that is Mb/s, set topology.rate_unit = \"1Mbps\".");
        if (ownRates == 0) WarnOfUnused("rate", "bandwidth", "capacity", "speed");
        if (rows.Max(ports.OwnDelay) is null) WarnOfUnused("delay", "latency");
        if (rows.Max(ports.OwnDelay) is >= UnlikelyDelay and var longest)
            Warn($"a link has a delay of {longest:G4} s. If the file's are in ms, set topology.delay_unit = \"1ms\".");
        if (parallelLinks > 0)
            Warn($"{parallelLinks:N0} links lie beside another between the same nodes. Each is a path of its own.");
        if (loops > 0) Warn($"{loops:N0} links lead from a node to itself, and are left out.");
        int lone = oneWay.Values.Sum(links => links.Count);
        if (lone > 0 && saysDirection) Warn($"{lone:N0} links are listed in one direction only, and are used in both.");
    }

    void WarnOfUnused(string key, params string[] names)
    {
        if (Array.Find(names, name => file.Links.Text(name, "").IsInFile) is { } found)
            Warn($"the links' '{found}' is not used. To use it, set topology.{key} = \"{found}\".");
    }

    void Warn(string text) => keys.Warn($"In {keys.Text("file")}, {text}");
}
