using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>Plain CSV files of 1e8 packets, 1.7 GB each, which are written once and kept among the artifacts.</summary>
static class LongTrace
{
    const int Count = 100_000_000;

    static readonly string Folder = Path.Combine(Repository.Root, "artifacts", "traces");

    public static IEnumerable<Row> Rows() =>
    [
        .. RateAndMemory("times, 1 rank", ranks: 1, hasSizes: false),
        .. RateAndMemory("times and sizes, 1 rank", ranks: 1, hasSizes: true),
        .. RateAndMemory("times and sizes, 2 ranks", ranks: 2, hasSizes: true),
        .. RateAndMemory("sorted from no order, 1 rank", ranks: 1, hasSizes: true, isOrdered: false),
    ];

    static IEnumerable<Row> RateAndMemory(string name, int ranks, bool hasSizes, bool isOrdered = true)
    {
        // One run gives both figures, as the rows of a round are measured in order.
        double megabytes = double.NaN;
        var rate = new Probe(Probe.Rate, build =>
        {
            (double Seconds, double Megabytes) replay = Replay(build, ranks, hasSizes, isOrdered);
            megabytes = replay.Megabytes;
            return Count / replay.Seconds / 1e6;
        });
        var memory = new Probe("MB", _ => megabytes);
        yield return new($"trace of 1e8 rows, {name}, start to exit", rate, AtLeast: isOrdered ? 5 : null);
        yield return new($"trace of 1e8 rows, {name}, memory a rank", memory, AtMost: isOrdered ? 150 : 300);
    }

    static (double Seconds, double Megabytes) Replay(Build build, int ranks, bool hasSizes, bool isOrdered)
    {
        string name = isOrdered ? "packets.csv" : "unordered.csv";
        if (!File.Exists(Path.Combine(Folder, name))) Write(name, isOrdered);
        string keys = (hasSizes ? ", size = 'bytes'" : "") + (isOrdered ? "" : ", sort = true");
        string scenario = Path.Combine(Folder, "replay.toml");
        File.WriteAllText(scenario, $$"""
            model = "atm"
            service_time = "{{(hasSizes ? 4 : 80)}}us"
            buffer = {{(hasSizes ? 200 : 10)}}
            sources = [{ trace = { file = "{{name}}", column = "time"{{keys}} } }]
            """);
        var wall = Stopwatch.StartNew();
        JsonNode result = build.Run(ranks, scenario);
        long rowsRead = (long)result["inputs"]![0]!["rows"]!;
        if (rowsRead != Count) throw new InvalidOperationException("The trace was not read whole.");
        return (wall.Elapsed.TotalSeconds, Probe.PeakMegabytesOf(result));
    }

    static void Write(string name, bool isOrdered)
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
                microseconds = isOrdered ? microseconds + random.Next(201) : random.NextInt64(100L * Count);
            }
        }

        File.Move(unfinished, Path.Combine(Folder, name));
    }
}
