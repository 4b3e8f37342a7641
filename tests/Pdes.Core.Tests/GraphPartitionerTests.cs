using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>Graphs whose best cuts are known, with ids that give nothing away.</summary>
public sealed class GraphPartitionerTests
{
    const int Side = 48;

    [TestCase(2, Side)]
    [TestCase(4, 2 * Side)]
    [TestCase(16, 6 * Side)]
    public void A_grid_is_cut_nearly_as_well_as_by_straight_lines(int ranks, int bestCut)
    {
        (int From, int To)[] edges = GridEdges();
        Partition partition = Place(Graphs.Of(Side * Side, edges), HostMap.OneHost(ranks));
        Assert.That(CutOf(edges, partition), Is.AtMost(1.3 * bestCut));
        Assert.That(Enumerable.Range(0, ranks).Max(partition.CountOf), Is.AtMost(1.03 * Side * Side / ranks));
    }

    [Test]
    public void The_lightest_cut_falls_between_the_hosts_however_the_ranks_are_dealt_out()
    {
        (int From, int To)[] edges = GridEdges();
        var hosts = new HostMap([0, 1, 0, 1, 0, 1, 0, 1]);
        Partition partition = Place(Graphs.Of(Side * Side, edges), hosts);
        int HostOf(int id) => hosts.HostOf(RankOf(partition, id));
        Assert.That(edges.Count(edge => HostOf(edge.From) != HostOf(edge.To)), Is.AtMost(1.3 * Side));
    }

    [Test]
    public void Hosts_stay_with_their_switch([Values(2, 3, 8)] int ranks)
    {
        const int Switches = 24, HostsEach = 20;
        int[] ids = Graphs.Shuffled(Switches * (1 + HostsEach));
        IEnumerable<int> hosts = Enumerable.Range(0, Switches * HostsEach);
        (int From, int To)[] access = [.. hosts.Select(host => (ids[Switches + host], ids[host / HostsEach]))];
        IEnumerable<(int, int)> ring = Enumerable.Range(0, Switches).Select(at => (ids[at], ids[(at + 1) % Switches]));
        Partition partition = Place(Graphs.Of(ids.Length, [.. access, .. ring]), HostMap.OneHost(ranks));
        Assert.That(CutOf(access, partition), Is.Zero);
        Assert.That(Enumerable.Range(0, ranks).Select(partition.CountOf), Is.All.EqualTo(ids.Length / ranks));
    }

    [Test]
    public void Every_LP_is_placed_however_few_there_are([Range(1, 9)] int count, [Values(2, 5, 12)] int ranks)
    {
        Blueprint chain = Graphs.Of(count, Enumerable.Range(1, count - 1).Select(id => (id - 1, id)));
        Partition partition = Place(chain, HostMap.InBlocks(ranks, ranksPerHost: 4));
        int[] counts = [.. Enumerable.Range(0, ranks).Select(partition.CountOf)];
        Assert.That(counts.Sum(), Is.EqualTo(count));
        Assert.That(counts.Max(), Is.AtMost((count + ranks - 1) / ranks + 1));
    }

    static Partition Place(Blueprint graph, HostMap hosts) => Partition.Create(PartitionKind.Graph, graph, hosts);

    static int CutOf((int From, int To)[] edges, Partition partition) =>
        edges.Count(edge => RankOf(partition, edge.From) != RankOf(partition, edge.To));

    static int RankOf(Partition partition, int id) => partition.Locate(id).Rank;

    static (int From, int To)[] GridEdges()
    {
        int[] ids = Graphs.Shuffled(Side * Side);
        IEnumerable<int> places = Enumerable.Range(0, Side * Side);
        return
        [
            .. places.Where(place => place % Side > 0).Select(place => (ids[place - 1], ids[place])),
            .. places.Where(place => place >= Side).Select(place => (ids[place - Side], ids[place])),
        ];
    }
}
