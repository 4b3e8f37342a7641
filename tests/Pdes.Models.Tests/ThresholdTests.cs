using Pdes.Contract;
using Pdes.Engines.Splitting;
using Pdes.Running;

namespace Pdes.Models.Tests;

/// <summary>
/// Cell priorities: a group's cells are accepted only while the buffer holds fewer than its threshold.
/// </summary>
public sealed class ThresholdTests
{
    [Test]
    public void A_small_case_traced_by_hand([Values(1, 3)] int ranks, [Values] bool asLps)
    {
        // Cells leave at 12, 22 and 32. Gold comes at 3, 6, ... 21, and cheap at 2, 4, ... 22.
        // Cheap gets in only at 2, to an empty buffer.
        // Gold gets in at 3, 6 and 12, and finds three at 9, 15, 18 and 21.
        const string Scenario = """
            model = 'atm'
            end = 23
            service_time = 10
            buffer = 3
            sources = [{ name = 'gold', gap = 3 }, { name = 'cheap', gap = 2, threshold = 2 }]
            """;
        RunResult result = Runs.Run(Scenario, new(asLps ? Protocol.Window : Protocol.Relaxation, ranks));
        string[] counts = ["gold.cells", "gold.lost", "cheap.cells", "cheap.lost", "lost"];
        Assert.That(counts.Select(result.Value), Is.EqualTo(new[] { 7, 4, 11, 10, 14 }));
    }

    [Test]
    [Category("Wide")]
    public void Random_thresholds_give_one_answer_under_every_split([Range(1, 20)] int seed)
    {
        var random = new Random(seed);
        int buffer = random.Next(2, 30);
        string[] keys =
        [
            $"seed={seed}", "end=4000", $"buffer={buffer}", $"service_time={0.2 + 0.5 * random.NextDouble()}",
            "sources.0.name='a'", $"sources.{random.Next(2)}.threshold={random.Next(1, buffer + 1)}",
        ];
        string scenario = Repository.Example("atm-mixed");
        string expected = Runs.Run(scenario, new(), keys).Answer();
        foreach (int ranks in (int[])[1, 3, 8])
        {
            string[] withInterval = [.. keys, $"interval={random.Next(200, 4000)}"];
            Assert.That(Runs.Run(scenario, new(Protocol.Relaxation, ranks), withInterval).Answer(),
                Is.EqualTo(expected));
        }

        foreach (Protocol protocol in Runs.ParallelLpProtocols)
            Assert.That(Runs.Run(scenario, new(protocol, 3, DelaySeed: seed), keys).Answer(), Is.EqualTo(expected));
    }

    [Test]
    public void A_threshold_of_the_whole_buffer_changes_no_loss()
    {
        string scenario = Repository.Example("atm-mixed");
        RunResult limited = Runs.Run(scenario, new(Protocol.Relaxation), "end=1e5", "sources.0.threshold=25");
        Assert.That(limited.Value("lost"), Is.EqualTo(Runs.Run(scenario, new(), "end=1e5").Value("lost")));
    }

    [Test]
    [Category("Slow")]
    public void Splitting_finds_each_groups_loss()
    {
        string scenario = Repository.Example("atm-priority");
        RunResult plain = Runs.Run(scenario, new(Protocol.Relaxation, 2), "buffer=80", "end=1.5e8");
        RunResult split = Runs.Run(scenario, new(new SplittingProtocol(), 2), "buffer=80", "end=3e6");
        foreach (string metric in (string[])["gold.loss_probability", "cheap.loss_probability", "loss_probability"])
            SplittingTests.AssertAgree(split[metric], plain[metric]);
    }
}
