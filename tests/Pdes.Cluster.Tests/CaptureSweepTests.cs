using System.Text.Json.Nodes;

namespace Pdes.Cluster.Tests;

public sealed class CaptureSweepTests
{
    const int ServiceNanoseconds = 11_000;

    static readonly int[] Buffers = [40, 60, 80, 100, 120, 140, 160, 200, 240];

    [TestCase("capture.pcapng", "")]
    [TestCase("fields.csv", "column = 'frame.time_epoch', start = 'first', size = 'frame.len',")]
    [TestCase("fields.csv", "column = 'frame.time_relative', size = 'frame.len',")]
    [TestCase("fields.csv", "column = 'frame.time', size = 'frame.len',")]
    [Category("Slow")]
    public void Eight_ranks_size_a_buffer_from_a_capture_or_from_tsharks_table_of_it(string file, string keys)
    {
        using var scratch = new Scratch();
        Packet[] packets = Captures.Bursty(20_000, seed: 7);
        File.WriteAllBytes(scratch["written.pcap"], new Captures().Pcap(packets, inNanoseconds: true));
        Tshark("-r", scratch["written.pcap"], "-F", "pcapng", "-w", scratch["capture.pcapng"]);
        string[] fields = ["frame.time_epoch", "frame.time_relative", "frame.time", "frame.len", "_ws.col.Info"];
        var columns = fields.SelectMany(field => new[] { "-e", field });
        string table = Tshark(
            ["-r", scratch["capture.pcapng"], "-T", "fields", "-E", "header=y", "-E", "separator=,", .. columns]);
        scratch.Write("fields.csv", table);
        string scenario = scratch.Write("switch.toml", $$"""
            model = "atm"
            service_time = "{{ServiceNanoseconds}}ns"
            buffer = 1
            sources = [{ trace = { file = "{{file}}", {{keys}} cell_size = 48 } }]
            """);

        string buffers = $"buffer={string.Join(',', Buffers)}";
        JsonNode sweep =
            Programs.OnMpi(8, "sweep", scenario, "--vary", buffers, "--out", scratch["sizes"], "--json").Json;

        (long, int)[] arrivals =
            [.. packets.Select(packet => (packet.Nanoseconds - packets[0].Nanoseconds, (packet.Bytes + 47) / 48))];
        var swept = sweep["points"]!.AsArray().Select(point => Figures(point!["result"]!));
        var replayed = Buffers.Select(buffer => PlainReplay.Run(arrivals, ServiceNanoseconds, buffer));
        Assert.That(swept, Is.EqualTo(replayed));
        Assert.That(PlainReplay.Run(arrivals, ServiceNanoseconds, Buffers[^1]).Lost, Is.Positive);
        string report = File.ReadAllText(scratch["sizes/report.html"]);
        Assert.That(report, Does.Contain(">loss_probability against buffer</figcaption><svg"));
    }

    static (long, long, long, long) Figures(JsonNode result)
    {
        long Count(string metric) => (long)result["metrics"]![metric]!["value"]!;
        long reached = (long)Math.Round((double)result["time_reached"]! * 1e9);
        return (Count("cells"), Count("lost"), Count("lost_packets"), reached);
    }

    static string Tshark(params string[] arguments)
    {
        Exit exit = Child.Run(["tshark", "-n", .. arguments], ("TZ", "CET-1CEST"));
        Assert.That(exit.Code, Is.Zero, exit.Error);
        return exit.Output;
    }
}
