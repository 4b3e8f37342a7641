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
    public void Links_without_lookahead_stay_inside_a_rank_and_the_rest_stay_spread()
    {
        var blueprint = new Blueprint<int>();
        blueprint.Add(6, _ => new Idle());
        blueprint.Connect(new(1, 4, 0));
        blueprint.Connect(new(new(0, 6), new(0, 6), 5));
        Partition partition = Colocation.Apply(new BlockPartition(6, 3), blueprint);
        var owners = Enumerable.Range(0, 6).Select(id => partition.Locate(id).Rank);
        Assert.That(owners, Is.EqualTo(new[] { 0, 0, 1, 1, 0, 2 }));
        Assert.That(new RankLinks(blueprint, partition, 0, 3).LeastLookahead, Is.EqualTo(5));
    }

    readonly struct Idle : IProcess<int>
    {
        public void Handle(in int message, ref Context<int> sim)
        {
        }
    }
}
