using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>Packet networks: hops a second on one core, and what it takes to set up a large one.</summary>
static class Networks
{
    static readonly string FatTree = Probe.Scenario("fat-tree-load");

    public static IEnumerable<Row> Rows(FileInfo[] others, FileInfo? htsim) =>
    [
        .. SpeedOf(FatTree, htsim: null),
        .. SpeedOf("backbone", htsim: null),
        .. others.SelectMany(file => SpeedOf(file.FullName, htsim)),
        .. SizeOf(k: 32, mostSeconds: 3, mostMegabytes: 400),
        .. SizeOf(k: 64, mostSeconds: 15, mostMegabytes: null),
    ];

    static IEnumerable<Row> SpeedOf(string scenario, FileInfo? htsim)
    {
        string name = $"network, {Path.GetFileNameWithoutExtension(scenario)}";
        Probe fifo = Probe.Ours(1, scenario);
        yield return htsim is null ? new(name, fifo) : new($"{name} : htsim", fifo, Htsim(htsim, scenario), AtLeast: 4);
        foreach (string scheduler in (string[])["priority", "drr"])
        {
            Probe other = Probe.Ours(1, $"{scenario} --set scheduler={scheduler}");
            yield return new($"{name}, {scheduler} : fifo", other, fifo, AtLeast: 0.6);
        }
    }

    static IEnumerable<Row> SizeOf(int k, double mostSeconds, double? mostMegabytes)
    {
        string arguments = $"{FatTree} --set topology.k={k} --set end=1ms";
        double megabytes = double.NaN;
        yield return new($"network, k = {k}, all but the events", new("s", Measure), AtMost: mostSeconds);
        yield return new($"network, k = {k}, memory", new("MB", _ => megabytes), AtMost: mostMegabytes);

        double Measure(Build build)
        {
            var wall = Stopwatch.StartNew();
            JsonNode result = build.Run(2, arguments);
            megabytes = Probe.PeakMegabytesOf(result);
            return wall.Elapsed.TotalSeconds - Probe.SecondsOf(result);
        }
    }

    static Probe Htsim(FileInfo program, string scenario) => new(
        Probe.Rate, _ => double.Parse(Peers.Succeed([program.FullName, scenario]), CultureInfo.InvariantCulture) / 1e6);
}
