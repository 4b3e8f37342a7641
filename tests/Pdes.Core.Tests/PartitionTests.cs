using CsCheck;
using Pdes.Kernel;
using Pdes.Partitioning;

namespace Pdes.Core.Tests;

public sealed class PartitionTests
{
    [Test]
    public void Every_LP_has_one_place_and_ranks_are_balanced([Values] bool roundRobin) =>
        Gen.Select(Gen.Int[0, 70], Gen.Int[1, 12]).Sample((count, ranks) =>
        {
            PartitionKind kind = roundRobin ? PartitionKind.RoundRobin : PartitionKind.Block;
            Partition partition = Partition.Create(kind, count, ranks);
            int[] IdsOf(int rank) =>
            [
                .. Enumerable.Range(0, partition.LocalsOf(rank, new(0, count)).Count)
                    .Select(local => partition.IdOf(rank, local)),
            ];
            int[][] ids = [.. Enumerable.Range(0, ranks).Select(IdsOf)];
            Assert.That(ids.SelectMany(own => own).Order(), Is.EqualTo(Enumerable.Range(0, count)));
            Assert.That(ids.Max(own => own.Length) - ids.Min(own => own.Length), Is.AtMost(1));
            for (int id = 0; id < count; id++)
                Assert.That(ids[partition.Locate(id).Rank][partition.Locate(id).Local], Is.EqualTo(id));
        }, seed: "0000000000001", threads: 1);

    [Test]
    public void A_partition_that_is_cut_anew_still_numbers_each_ranks_LPs_in_order([Range(1, 40)] int seed)
    {
        var random = new Random(seed);
        (int count, int ranks, int pieceBits) = (random.Next(1, 90), random.Next(1, 7), random.Next(4));
        int[] rankOf =
            [.. Enumerable.Range(0, TablePartition.PiecesIn(count, pieceBits)).Select(_ => random.Next(ranks))];
        int[] cuts = [0, .. Enumerable.Range(1, ranks - 1).Select(_ => random.Next(count + 1)).Order(), count];
        Partition[] before =
        [
            new TablePartition(rankOf, ranks, count, pieceBits),
            new BlockPartition(count, ranks),
            new RoundRobinPartition(count, ranks),
        ];
        foreach (Partition partition in before.Concat(before.Select(one => one.Recut(cuts))))
        {
            int[] seen = new int[ranks];
            for (int id = 0; id < count; id++)
            {
                (int rank, int local) = partition.Locate(id);
                Assert.That((local, partition.IdOf(rank, local)), Is.EqualTo((seen[rank], id)));
                seen[rank]++;
                Assert.That(seen.Select((_, other) => partition.LocalsOf(other, new(0, id + 1)).Count),
                    Is.EqualTo(seen));
            }
        }
    }

    [Test]
    public void Scattered_pins_do_not_draw_their_neighbours_to_one_rank()
    {
        const int Count = 10_000;
        var blueprint = new Blueprint<int>();
        blueprint.Weigh(blueprint.Add(Count, _ => new Graphs.Idle()), 1);
        for (int id = 0; id < Count; id++) blueprint.Connect(new(id, (id + 1) % Count, 5));
        for (int id = 0; id < Count; id += 50) blueprint.Pin(id, 1);
        Partition partition = Partition.Create(PartitionKind.Graph, blueprint, Transport.HostMap.OneHost(ranks: 2));
        Assert.That(partition.CountOf(1), Is.EqualTo(Count / 2).Within(10).Percent);
        Assert.That(Enumerable.Range(0, Count / 50).Select(pin => partition.Locate(50 * pin).Rank), Is.All.EqualTo(1));
    }

    [Test]
    public void A_spool_gives_back_its_links()
    {
        var random = new Random(1);
        ProcessRange Range() => new(random.Next(int.MaxValue), random.Next(1, 3));
        long Lookahead() => random.Next(2) == 0 ? 5 : random.NextInt64(TimeScale.MaxTicks);
        Link[] links = [.. Enumerable.Range(0, 50_000).Select(_ => new Link(Range(), Range(), Lookahead(), 0.1))];
        var spool = new LinkSpool();
        foreach (Link link in links) spool.Add(link);
        Assert.That(spool.SequenceEqual(links));
    }

    [Test]
    public void Links_without_lookahead_stay_inside_a_rank_and_the_rest_stay_spread()
    {
        var blueprint = new Blueprint<int>();
        blueprint.Add(6, _ => new Graphs.Idle());
        blueprint.Connect(new(1, 4, 0));
        blueprint.Connect(new(new(0, 6), new(0, 6), 5));
        Partition partition = Colocation.Apply(new BlockPartition(6, 3), blueprint);
        var owners = Enumerable.Range(0, 6).Select(id => partition.Locate(id).Rank);
        Assert.That(owners, Is.EqualTo(new[] { 0, 0, 1, 1, 0, 2 }));
        Assert.That(new RankLinks(blueprint, partition, 0, 3).LeastLookahead, Is.EqualTo(5));
    }
}
