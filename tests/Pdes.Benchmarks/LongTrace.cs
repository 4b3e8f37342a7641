using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>A plain CSV file of 1e8 packets, 1.7 GB, which is written once and kept among the artifacts.</summary>
static class LongTrace
{
    const int Count = 100_000_000;

    static readonly string Folder = Path.Combine(Repository.Root, "artifacts", "traces");

    public static IEnumerable<Row> Rows()
    {
        foreach ((string name, int ranks, bool hasSizes) in new[] { ("times, 1 rank", 1, false), ("times and sizes, 1 rank", 1, true), ("times and sizes, 2 ranks", 2, true) })
        {
            // One run gives both figures, as the rows of a round are measured in order.
            double megabytes = double.NaN;
            var rate = new Probe(Probe.Rate, build =>
            {
                (double seconds, megabytes) = Replay(build, ranks, hasSizes);
                return Count / seconds / 1e6;
            });
            yield return new($"trace of 1e8 rows, {name}, start to exit", rate, AtLeast: 5);
            yield return new($"trace of 1e8 rows, {name}, memory a rank", new("MB", _ => megabytes), AtMost: 150);
        }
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
        if ((long)result["inputs"]![0]!["rows"]! != Count) throw new InvalidOperationException("The trace was not read whole.");
        return (wall.Elapsed.TotalSeconds, Probe.PeakMegabytesOf(result));
    }

    static void Write()
    {
        string unfinished = Path.Combine(Directory.CreateDirectory(Folder).FullName, "packets.partial");
        using (var file = new StreamWriter(unfinished))
        {
            var random = new Random(1);
            file.WriteLine("time,bytes");
            for (long row = 0, microseconds = 0; row < Count; row++, microseconds += random.Next(201))
                file.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{microseconds / 1_000_000}.{microseconds % 1_000_000:000000},{random.Next(60, 1515)}"));
        }

        File.Move(unfinished, Path.Combine(Folder, "packets.csv"));
    }
}
