using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Testing.Models;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>Sampling who sends to whom, and cutting a model by that. In these models any LP may send to any.</summary>
public sealed class TrafficTests
{
    const int Count = 40, Samples = 8000;

    [Test]
    public void A_sample_has_each_LPs_share_of_the_events_however_long_the_run([Values(20_000, 400_000)] int end)
    {
        // LP 0 has an event at every tick, and LP 1 at every third.
        var model = new Scripted
        {
            Count = 2,
            Start = (ref sim, _) => sim.Send(sim.Self, 1, 0),
            Handle = (_, ref _, ref sim, _) => sim.Send(sim.Self, 1 + 2 * sim.Self, 0),
        };
        using RankKernel kernel = Placement.CreateSoloKernel(new(Runs.Load(_ => model, end)));
        var sample = new TrafficSample(capacity: 1024);
        kernel.Traffic = sample;
        kernel.Start();
        while (kernel.NextTime < end) kernel.Execute(end, budget: 100);

        Delivery[] deliveries = sample.Deliveries(kernel.Partition, rank: 0);
        Assert.That(deliveries.Length * sample.Spacing, Is.EqualTo(kernel.Executed).Within(5).Percent);
        Assert.That(deliveries.Average(one => one.To), Is.EqualTo(0.25).Within(0.07));
        Assert.That(Array.TrueForAll(deliveries, one => one.From == one.To));
    }

    [Test]
    public void Groups_that_talk_among_themselves_are_found()
    {
        int[] ranks = Survey((random, _) => PairWithin(random, groupOf: id => id % 2))!;
        Assert.That(ranks, Is.EqualTo(Enumerable.Range(0, Count).Select(id => ranks[0] ^ (id % 2))));
    }

    [Test]
    public void Busy_LPs_are_shared_out()
    {
        int[] ranks = Survey((random, _) => Timer(random.Next(4) == 0 ? random.Next(Count) : random.Next(6)))!;
        Assert.That(ranks[..6].Sum(), Is.InRange(2, 4));

        static Delivery Timer(int id) => new(id, id);
    }

    [Test]
    public void Chance_is_not_taken_for_a_pattern() =>
        Assert.That(Survey((random, _) => new(random.Next(Count), random.Next(Count))), Is.Null);

    [Test]
    public void Nor_is_a_pattern_that_has_passed() => Assert.That(
        Survey((random, index) => PairWithin(random, id => index < Samples / 2 ? id % 2 : id / 2 % 2)), Is.Null);

    static Delivery PairWithin(Random random, Func<int, int> groupOf)
    {
        int from = random.Next(Count);
        int to;
        do to = random.Next(Count);
        while (groupOf(to) != groupOf(from));
        return new(from, to);
    }

    /// <summary>The new rank of each LP, after a run in two blocks; null if they should stay.</summary>
    static int[]? Survey(Func<Random, int, Delivery> draw)
    {
        var random = new Random(1);
        Delivery[] all = [.. Enumerable.Range(0, Samples).Select(index => draw(random, index))];
        var blocks = new BlockPartition(Count, ranks: 2);
        RankTraffic TrafficOf(int rank)
        {
            Delivery[] own = Array.FindAll(all, one => blocks.Locate(one.To).Rank == rank);
            return new(own, Spacing: 64, Work: 50L * 64 * own.Length, Events: 64L * own.Length);
        }

        using RankKernel kernel = Placement.CreateSoloKernel(new(Runs.Load(_ => new Scripted { Count = Count }, 10)));
        var arrangement = new Arrangement((LpProtocol)Protocol.Window, blocks);
        var now = new Situation(arrangement, kernel, new(), DoneBefore: 0, LeastLookahead: 1);
        var survey = new TrafficSurvey([TrafficOf(0), TrafficOf(1)], HostMap.OneHost(ranks: 2), eventNanoseconds: 50);
        return survey.BetterRanksOfPieces(now, leastGain: 0);
    }
}
