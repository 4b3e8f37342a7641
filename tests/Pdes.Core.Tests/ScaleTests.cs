using Pdes.Contract;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>What a rank sends and keeps follows its own share. All of these are counts.</summary>
[NonParallelizable]
public sealed class ScaleTests
{
    static readonly string[] Ring = ["topology=ring", "max_hops=1000", "warmup=0", "local_share=0.9"];

    [Test]
    public void A_ring_of_128_ranks_sends_few_markers()
    {
        string[] keys = [.. Ring, "subnets=512", "end=0.5"];
        RunResult result = Runs.Run(Repository.Example("routers"), new(Protocol.NullMessage, 128), keys);
        Assert.That(result.Figures[Figure.Messages], Is.AtMost(30_000));
    }

    [Test]
    public void Where_all_ranks_are_neighbours_every_message_carries_an_event(
        [Values("window", "time-warp")] string name)
    {
        string[] keys = ["lps=4096", "events_per_lp=1", "end=3"];
        RunResult result = Runs.Run(Repository.Example("phold-small"), new(Protocols.Named(name), 64), keys);
        Assert.That(result.Figures[Figure.Messages], Is.InRange(1, result.Figures[Figure.RemoteEvents]));
    }

    [Test]
    [Category("Slow")]
    public void Messages_a_rank_grow_by_no_more_than_log_P([Values("null-message", "window")] string name)
    {
        double MessagesPerRank(int ranks)
        {
            string[] keys = [.. Ring, $"subnets={2 * ranks}", "end=0.15"];
            RunResult result = Runs.Run(Repository.Example("routers"), new(Protocols.Named(name), ranks), keys);
            Assert.That(result.Answer(), Is.EqualTo(Runs.Run(Repository.Example("routers"), new(), keys).Answer()));
            return (double)result.Figures[Figure.Messages] / ranks;
        }

        Assert.That(MessagesPerRank(512) / MessagesPerRank(64), Is.AtMost(Math.Log2(512) / Math.Log2(64)));
    }

    [Test]
    public void A_rank_allocates_for_its_own_share_of_a_large_network()
    {
        const int Servers = 1_000_000, Ranks = 64;
        string[] keys = ["switches=1000", "servers_per_tandem=1000", "packets_per_server=0"];
        Model model = Runs.Load(Repository.Example("cqn"), null, keys).Model;
        long before = GC.GetAllocatedBytesForCurrentThread();
        var placement = Placement.Of(new(model), asked: null, HostMap.OneHost(Ranks));
        var links = new RankLinks(placement.Subject.Blueprint, placement.Partition, rank: 0, Ranks);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(40 * Servers));
        Assert.That(placement.Subject.Blueprint.Links.Bytes, Is.LessThan(4 * Servers));
        Assert.That(links.Border.Count, Is.LessThan(Servers / Ranks / 4));
        Assert.That(placement.Quality is { Imbalance: < 1.1, CutShare: < 0.1 }, $"{placement.Quality}");
    }

    [Test]
    public void Many_groups_of_one_LP_each_have_their_own_links()
    {
        RunResult result = Runs.Run("model = 'shops'\nshops = 20000\ntick = 1\nend = 10", new(Protocol.Window, 2));
        Assert.That(result.Value("deliveries"), Is.EqualTo(20_000));
    }
}
