using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Contract;

/// <summary>A model's LPs, shared among some ranks.</summary>
sealed record Placement(RunSubject Subject, PartitionKind Kind, Partition Partition)
{
    public PartitionQuality Quality => PartitionQuality.Of(Kind, Partition, Subject.Blueprint);

    /// <param name="asked">Null to go by whether the model describes its load.</param>
    public static Placement Of(RunSubject subject, PartitionKind? asked, int ranks)
    {
        PartitionKind kind = asked ?? (subject.Blueprint.DescribesLoad ? PartitionKind.Graph : PartitionKind.Block);
        return new(subject, kind, Partition.Create(kind, subject.Blueprint, ranks));
    }

    /// <summary>With lookahead on every link between ranks, and on one rank if the rest are then empty.</summary>
    public Placement Colocated()
    {
        Partition joined = Colocation.Apply(Partition, Subject.Blueprint);
        int count = joined.ProcessCount;
        return this with { Partition = joined.CountOf(0) == count ? new BlockPartition(count, ranks: 1) : joined };
    }

    public RankLinks LinksOf(ITransport transport) => new(Subject.Blueprint, Partition, transport.Rank, transport.Size);

    public RankKernel CreateKernel(ITransport transport) =>
        Subject.Blueprint.CreateKernel(Subject.Model, Partition, LinksOf(transport), transport);
}
