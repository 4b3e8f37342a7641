using Pdes.Contract;

namespace Pdes.Networks.Tests;

/// <summary>Generated topologies, and files as people publish them.</summary>
public sealed class TopologyTests
{
    const string Gml = """
        Creator "a tool"
        graph [
          # One degree along the equator is 111.195 km.
          node [ id 0 label "Quito &amp; around" Longitude -78 Latitude 0 graphics [ w 3 ] ]
          node [ id 1 label "East" Longitude -77.0 Latitude 0 ]
          node [ id 7 label "Far" ]
          edge [ source 0 target 1 LinkSpeedRaw 2.5E9 ]
          edge [ source 1 target 7 dist 200 ]
        ]
        """;

    const string GraphMl = """
        <?xml version="1.0" encoding="utf-8"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
          <key id="d0" for="node" attr.name="label" attr.type="string"/>
          <key id="d1" for="node" attr.name="Longitude" attr.type="double"/>
          <key id="d2" for="node" attr.name="Latitude" attr.type="double"/>
          <key id="d3" for="edge" attr.name="LinkSpeedRaw" attr.type="double"/>
          <key id="d4" for="edge" attr.name="length" attr.type="double"/>
          <graph edgedefault="undirected">
            <node id="0"><data key="d0">Quito &amp; around</data><data key="d1">-78</data><data key="d2">0</data></node>
            <node id="1"><data key="d0">East</data><data key="d1">-77</data><data key="d2">0</data></node>
            <node id="7"><data key="d9"><y:NodeLabel xmlns:y="urn:y">Far</y:NodeLabel></data></node>
            <edge source="0" target="1"><data key="d3">2500000000.0</data></edge>
            <edge source="1" target="7"><data key="d4">200</data></edge>
          </graph>
        </graphml>
        """;

    const string NodeLink = """
        { "directed": false, "graph": { "demands": { "0": { "7": 2.0, "1": 1.0 } } },
          "nodes": [{ "id": 0, "name": "Quito & around", "pos": [-78, 0] },
                    { "id": 1, "name": "East", "pos": [-77, 0] },
                    { "id": 7, "name": "Far" }],
          "links": [{ "source": 0, "target": 1, "rate": "2.5Gbps" }, { "source": 1, "target": 7, "dist": 200 }] }
        """;

    const string Table = "\uFEFFFrom;To;Rate;Length\r\nQuito & around;East;2.5Gbps;111.195\r\nEast;Far;;200\r\n";
    const string Keys = "end = 0.5\nrate = '1Gbps'\ntraffic = [{ from = 'East', to = 'Far', size = 1000, gap = 0.1 }]";

    [TestCase("net.gml", Gml)]
    [TestCase("net.graphml", GraphMl)]
    [TestCase("net.json", NodeLink)]
    [TestCase("net.csv", Table)]
    public void Each_format_gives_its_names_rates_and_delays(string name, string text)
    {
        using var trial = new Trial($"topology = {{ file = '{name}' }}\n{Keys}", (name, text));
        trial.Run();
        Assert.That(trial.Links.Select(port => $"{port["from"]}>{port["to"]} {port["rate"]} {port.Ns("delay")}"),
            Is.EquivalentTo([
                "Quito & around>East 2500000000 555975", "East>Quito & around 2500000000 555975",
                "East>Far 1000000000 1000000", "Far>East 1000000000 1000000",
            ]));
    }

    [TestCase("net.gml", Gml)]
    [TestCase("net.graphml", GraphMl)]
    [TestCase("net.json", NodeLink)]
    public void A_file_that_is_cut_short_is_refused_by_name(string name, string text)
    {
        for (int length = 0; length < text.Length - 1; length += 7)
        {
            using var trial = new Trial($"topology = {{ file = '{name}' }}\n{Keys}", (name, text[..length]));
            Assert.That(trial.Refusal(), Does.Contain(name), $"{length} characters");
        }
    }

    [Test]
    public void The_demands_of_a_file_are_multiples_of_a_unit()
    {
        using var trial = new Trial($"topology = 'net.json'\n{Keys}", ("net.json", NodeLink));
        trial.Run(null, "traffic=[{ matrix = 'topology', unit = '100Mbps', both_ways = true, size = 500 }]");
        Assert.That(trial.Port("Quito & around", "East").Number("utilization"), Is.EqualTo(0.12).Within(3).Percent);
        Assert.That(trial.Port("Far", "East").Number("utilization"), Is.EqualTo(0.2).Within(3).Percent);
    }

    [Test]
    public void A_link_changes_that_of_the_topology_and_its_reverse_only_the_way_back()
    {
        using var trial = new Trial($"topology = 'net.gml'\n{Keys}", ("net.gml", Gml));
        const string There = "{ from = 'East', to = 'Far', rate = 7e6 }", Back = "{ from = 7, to = 1, rate = 5e6 }";
        trial.Run(null, $"links=[{There}, {Back}]");
        Assert.That(trial.Port("East", "Far").Number("rate"), Is.EqualTo(7e6));
        Assert.That(trial.Port("Far", "East").Number("rate"), Is.EqualTo(5e6));
        Assert.That(trial.Links, Has.Length.EqualTo(4));
    }

    [TestCase("kind = 'fat-tree', k = 6", 54, 3 * 54)]
    [TestCase("kind = 'leaf-spine', leaves = 3, spines = 2, hosts_per_leaf = 4", 12, 12 + 6)]
    public void Generators_number_their_hosts_leaf_by_leaf(string topology, int hosts, int links)
    {
        using var trial = new Trial($"topology = {{ {topology} }}\ndelay = 0\n{Keys}");
        RunResult result = trial.Run(null, "traffic.0.from=0", "traffic.0.to=2");
        Assert.That(result.Value("hops") / result.Value("packets"), Is.EqualTo(2).Within(0.5));
        Assert.That(trial.Links, Has.Length.EqualTo(2 * links));
        Assert.That(trial.Links.Count(port => char.IsDigit(port["from"][0])), Is.EqualTo(hosts));
    }

    /// <summary>So many nodes no longer get a full table of routes each.</summary>
    [Test]
    public void A_large_tree_routes_as_a_small_one()
    {
        using var trial = new Trial("""
            end = '1.9ms'
            topology = { kind = 'fat-tree', k = 28 }
            rate = '10Gbps'
            delay = '1us'
            traffic = [{ count = 4000, size = 1250, gap = '1ms' }]
            """);
        RunResult result = trial.Run(new(Protocol.Window, Ranks: 2));
        IEnumerable<int> hops = trial.Flows.Select(flow => ((int)flow.Number("from"), (int)flow.Number("to")) switch
        {
            var (from, to) when from / 14 == to / 14 => 2,
            var (from, to) when from / 196 == to / 196 => 4,
            _ => 6,
        });
        Assert.That(result.Value("hops"), Is.EqualTo(hops.Sum()));
    }

    [Test]
    public void A_trace_gives_each_packet_its_time_and_size_and_the_run_its_end()
    {
        using var trial = new Trial(
            """
            links = [{ from = 'a', to = 'b', rate = 8000, delay = 1 }]
            traffic = [{ from = 'a', to = 'b', trace = { file = 'log.csv', column = 'at', size = 'bytes' } }]
            """,
            ("log.csv", "at,bytes\n0,500\n0.1,100\n3,50\n"));
        trial.Record();
        Assert.That(trial.Packets.Select(packet => packet.Ms("arrived")), Is.EqualTo([1500, 1600, 4050]));
    }

    [Test]
    public void Tcp_alone_gets_a_tick_that_lets_it_run_for_hours()
    {
        using var trial = new Trial(
            "end = '5h'\nrate = '400Gbps'\ndelay = 0\nlinks = [{ from = 1, to = 2 }]\n"
            + "traffic = [{ transport = 'cubic', bytes = 1 }]");
        Assert.That(trial.Load().Model.Time.Tick, Is.EqualTo(1e-14));
    }
}
