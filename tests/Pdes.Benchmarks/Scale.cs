using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>What a rank sends, keeps and spends on set-up when ranks are many or models large.</summary>
static class Scale
{
    const int Stations = 40_000;

    const string Ring = "routers --set topology=ring --set subnets=512 --set max_hops=1000 --set warmup=0 "
        + "--set end=0.5 --set local_share=0.9 --protocol null-message";

    const string Dense = "phold-small --set lps=65536 --set events_per_lp=1 --set end=10 --protocol window";

    const string Million = "cqn --set switches=1000 --set servers_per_tandem=1000 --set packets_per_server=1 "
        + "--set warmup=0 --set end=0.1 --protocol window";

    const string Large = "phold-large --set lps=3e6 --set end=1 --protocol window";

    static readonly string Folder = Path.Combine(Repository.Root, "artifacts", "scale");

    public static IEnumerable<Row> Rows() =>
    [
        new("scale, messages in a ring of 128 ranks", Messages(Ring), AtMost: 30_000),
        new("scale, messages in a PHOLD on 128 ranks", Messages(Dense), AtMost: 170_000),
        new("scale, a million servers on 1 rank", Probe.PeakMegabytes(1, Million)),
        new("scale, a million servers on 4 ranks", Probe.PeakMegabytes(4, Million), AtMost: 200),
        new("scale, a million servers on 8 ranks", Probe.PeakMegabytes(8, Million)),
        new("scale, memory with a checkpoint", new("MB", WithCheckpoint), Probe.PeakMegabytes(2, Large), AtMost: 1.15),
        new("scale, 40,000 stations, memory to the first events", new("MB", MemoryOfStations), AtMost: 250),
        new("scale, 40,000 stations, time to the first event", new("s", SetUpOfStations), AtMost: 1.5),
        new("scale, 20,000 shops, start to exit", Shops(20_000), AtMost: 1),
        new("scale, 200,000 shops, start to exit", Shops(200_000)),
    ];

    static Probe Messages(string arguments) =>
        new("", build => (double)build.OnThreads(128, "run", arguments)["engine"]!["batches"]!);

    static double WithCheckpoint(Build build)
    {
        using var scratch = new Scratch();
        return Probe.PeakMegabytesOf(build.Run(2, $"{Large} --checkpoint {scratch.Folder}"));
    }

    static double MemoryOfStations(Build build) => Probe.PeakMegabytesOf(build.Run(1, StationRing()));

    /// <summary>A run of one tick ends with a checkpoint, whose time is known, and only then reports.</summary>
    static double SetUpOfStations(Build build)
    {
        using var scratch = new Scratch();
        string scenario = StationRing();
        DateTime began = DateTime.UtcNow;
        JsonNode result = build.Run(1, $"{scenario} --checkpoint {scratch.Folder}");
        TimeSpan untilCheckpoint = File.GetLastWriteTimeUtc(scratch["checkpoint.msgpack"]) - began;
        return untilCheckpoint.TotalSeconds - Probe.SecondsOf(result);
    }

    static Probe Shops(int count) => new("s", build =>
    {
        string scenario = Saved("shops.toml", ["model = 'shops'", $"shops = {count}", "tick = 1", "end = 10"]);
        var wall = Stopwatch.StartNew();
        build.Run(1, scenario, needsTestModels: true);
        return wall.Elapsed.TotalSeconds;
    });

    static string StationRing()
    {
        IEnumerable<string> stations = Enumerable.Range(0, Stations).Select(index => $$"""
            [[stations]]
            name = "s{{index}}"
            service = { dist = "exponential", mean = 1 }
            jobs = 1
            routes = { s{{(index + 1) % Stations}} = 1 }
            """);
        return Saved("ring.toml", ["model = 'queueing'", "tick = 1e-6", "end = 1e-6", .. stations]);
    }

    static string Saved(string name, string[] lines)
    {
        string path = Path.Combine(Directory.CreateDirectory(Folder).FullName, name);
        File.WriteAllLines(path, lines);
        return path;
    }
}
