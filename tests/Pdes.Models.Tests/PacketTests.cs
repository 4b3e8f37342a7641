using Pdes.Contract;
using Pdes.Data;
using Pdes.Hosting.Input;
using Pdes.Running;

namespace Pdes.Models.Tests;

public sealed class PacketTests
{
    /// <summary>
    /// Coarse times make many ties between the sources, and short intervals many wrong starts for relaxation to mend.
    /// </summary>
    [Test]
    [Category("Wide")]
    public void Packets_are_kept_or_lost_whole_under_every_protocol([Range(1, 25)] int seed)
    {
        var random = new Random(seed);
        (int buffer, int service, int largest) = (random.Next(1, 60), random.Next(1, 4), random.Next(1, 2000));
        int longestGap = 2 + (int)(service * largest / 48 * (1 + 4 * random.NextDouble()));
        (long Time, int Bytes)[][] traces =
            [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Trace(random, longestGap, largest))];
        string keys = $"service_time = {service}\nbuffer = {buffer}\ninterval = {random.Next(20, 200) * longestGap}";
        using var study = new Study(traces, keys);

        // The second source sends single cells.
        (long Time, int Cells)[] merged =
        [
            .. traces
                .SelectMany((trace, source) =>
                    trace.Select(row => (row.Time, source == 1 ? 1 : (row.Bytes + 47) / 48)))
                .OrderBy(row => row.Time),
        ];
        (long cells, long lost, _, long lastDeparture) = PlainReplay.Run(merged, service, buffer);
        RunResult reference = study.Run(new());
        Assert.That((reference.Value("cells"), reference.Value("lost")), Is.EqualTo(((double)cells, (double)lost)));
        Assert.That(reference.Reached, Is.EqualTo(Math.Max(lastDeparture, merged[^1].Time + 1)));

        Setup[] others =
        [
            new(Protocol.Relaxation), new(Protocol.Relaxation, 3), new(Protocol.Relaxation, 8), new(Protocol.Window, 2),
            new(Protocol.TimeWarp, 3),
        ];
        foreach (Setup setup in others)
        {
            RunResult result = study.Run(setup);
            Assert.That(result.Answer(), Is.EqualTo(reference.Answer()), $"{setup}");
        }
    }

    [Test]
    public void Packets_beside_random_sources_give_one_answer([Values(2, 5)] int ranks)
    {
        const string Random = "[[sources]]\ncount = 3\non = 40\noff = { dist = 'exponential', mean = 90 }\n"
            + "gap = { dist = 'exponential', mean = 3 }";
        string keys = $"end = 2e5\nwarmup = 999\nservice_time = 1\nbuffer = 50\ninterval = 3000";
        using var study = new Study([Trace(new(1), longestGap: 60, largest: 1500)], keys, Random);
        Assert.That(study.Run(new(Protocol.Relaxation, ranks)).Answer(), Is.EqualTo(study.Run(new()).Answer()));
    }

    [Test]
    public void The_cells_of_a_packet_wait_for_each_other()
    {
        // Responses of 1, 2 and 3, then 3 and 4; the packet at 2 finds three cells of four.
        using var study = new Study([[(0, 100), (1, 96), (2, 49), (9, 0)]], "end = 10\nservice_time = 1\nbuffer = 4");
        RunResult result = study.Run(new(Protocol.Relaxation));
        string[] metrics =
        [
            "cells", "lost", "packets", "lost_packets", "packet_loss_probability", "mean_response", "mean_occupancy",
            "utilization",
        ];
        Assert.That(metrics.Select(result.Value), Is.EqualTo(new[] { 7, 2, 4, 1, 0.25, 2.6, 1.3, 0.5 }));
    }

    static (long Time, int Bytes)[] Trace(Random random, int longestGap, int largest)
    {
        long time = 0;
        int Gap() => random.Next(2) * random.Next(2 * longestGap);
        return [.. Enumerable.Range(0, 5000).Select(_ => (time += Gap(), random.Next(largest)))];
    }

    sealed class Study : IDisposable
    {
        readonly Scratch scratch = new();
        readonly string scenario;

        public Study((long Time, int Bytes)[][] traces, string keys, string moreSources = "")
        {
            scenario = $"model = 'atm'\ntick = 1\n{keys}\n";
            foreach ((int source, (long Time, int Bytes)[] trace) in traces.Index())
            {
                string rows = string.Join('\n', trace.Select(row => $"{row.Time},{row.Bytes}"));
                scratch.Write($"{source}.csv", "time,bytes\n" + rows);
                string size = source == 1 ? "" : ", size = 'bytes'";
                scenario += $"[[sources]]\ntrace = {{ file = '{source}.csv', column = 'time'{size} }}\n";
            }

            scenario += moreSources;
        }

        public RunResult Run(Setup setup) => Runs.OnRanks(setup.Ranks, null, transport =>
        {
            using var shelf = new DataShelf();
            var files = new DataFiles(scratch.Folder, new(), shelf);
            Model model = Scenario.Load(TomlTree.Parse(scenario, "test.toml"), Runs.Models, files).Model;
            return Simulation.Run(model, new(setup.Protocol), transport);
        })!;

        public void Dispose() => scratch.Dispose();
    }
}
