using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>A plain CSV file of 1e8 packets, 1.7 GB, which is written once and kept among the artifacts.</summary>
static class LongTrace
{
    const int Count = 100_000_000;

    static readonly string Folder = Path.Combine(Repository.Root, "artifacts", "traces");

    public static IEnumerable<Row> Rows() =>
    [
        .. RateAndMemory("times, 1 rank", ranks: 1, hasSizes: false),
        .. RateAndMemory("times and sizes, 1 rank", ranks: 1, hasSizes: true),
        .. RateAndMemory("times and sizes, 2 ranks", ranks: 2, hasSizes: true),
    ];

    static IEnumerable<Row> RateAndMemory(string name, int ranks, bool hasSizes)
    {
        // One run gives both figures, as the rows of a round are measured in order.
        double megabytes = double.NaN;
        var rate = new Probe(Probe.Rate, build =>
        {
            (double Seconds, double Megabytes) replay = Replay(build, ranks, hasSizes);
            megabytes = replay.Megabytes;
            return Count / replay.Seconds / 1e6;
        });
        var memory = new Probe("MB", _ => megabytes);
        yield return new($"trace of 1e8 rows, {name}, start to exit", rate, AtLeast: 5);
        yield return new($"trace of 1e8 rows, {name}, memory a rank", memory, AtMost: 150);
    }

    static (double Seconds, double Megabytes) Replay(Build build, int ranks, bool hasSizes)
    {
        if (!File.Exists(Path.Combine(Folder, "packets.csv"))) Write();
        string scenario = Path.Combine(Folder, "replay.toml");
        File.WriteAllText(scenario, $$"""
            model = "atm"
            service_time = "{{(hasSizes ? 4 : 80)}}us"
            buffer = {{(hasSizes ? 200 : 10)}}
            sources = [{ trace = { file = "packets.csv", column = "time"{{(hasSizes ? ", size = 'bytes'" : "")}} } }]
            """);
        var wall = Stopwatch.StartNew();
        JsonNode result = build.Run(ranks, scenario);
        long rowsRead = (long)result["inputs"]![0]!["rows"]!;
        if (rowsRead != Count) throw new InvalidOperationException("The trace was not read whole.");
        return (wall.Elapsed.TotalSeconds, Probe.PeakMegabytesOf(result));
    }

    static void Write()
    {
        Directory.CreateDirectory(Folder);
        string unfinished = Path.Combine(Folder, "packets.partial");
        using (var file = new StreamWriter(unfinished))
        {
            var random = new Random(1);
            file.WriteLine("time,bytes");
            long microseconds = 0;
            for (long row = 0; row < Count; row++)
            {
                long seconds = microseconds / 1_000_000;
                long fraction = microseconds % 1_000_000;
                int bytes = random.Next(60, 1515);
                file.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{seconds}.{fraction:000000},{bytes}"));
                microseconds += random.Next(201);
            }
        }

        File.Move(unfinished, Path.Combine(Folder, "packets.csv"));
    }
}
