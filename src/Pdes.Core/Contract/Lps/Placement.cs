namespace Pdes.Contract;

/// <summary>A model's LPs, shared among some ranks.</summary>
sealed class Placement(RunSubject subject, PartitionKind kind, Partition partition)
{
    RankLinks? lastLinks;

    public RunSubject Subject => subject;

    public Partition Partition => partition;

    public PartitionKind Kind => kind;

    public PartitionQuality Quality => PartitionQuality.Of(kind, partition, subject.Blueprint);

    /// <param name="asked">Null to go by whether the model describes its load.</param>
    public static Placement Of(RunSubject subject, PartitionKind? asked, HostMap hosts)
    {
        PartitionKind kind = asked ?? (subject.Blueprint.DescribesLoad ? PartitionKind.Graph : PartitionKind.Block);
        return new(subject, kind, Partition.Create(kind, subject.Blueprint, hosts));
    }

    /// <summary>A kernel with all the LPs, for a run that a rank makes by itself.</summary>
    public static RankKernel CreateSoloKernel(RunSubject subject) =>
        Of(subject, PartitionKind.Block, HostMap.OneHost(ranks: 1)).CreateKernel(new SoloTransport());

    public Placement With(Partition other) => new(subject, kind, other);

    /// <summary>With lookahead on every link between ranks, and on one rank if the rest are then empty.</summary>
    public Placement Colocated()
    {
        Partition joined = Colocation.Apply(partition, subject.Blueprint);
        int count = joined.ProcessCount;
        return With(joined.CountOf(0) == count ? new BlockPartition(count, ranks: 1) : joined);
    }

    /// <summary>They take a walk over all links, so a trial, the plan and the kernel share them.</summary>
    public RankLinks LinksOf(ITransport transport)
    {
        if (lastLinks is { } known && known.Serves(transport.Rank, transport.Size)) return known;
        var links = new RankLinks(subject.Blueprint, partition, transport.Rank, transport.Size);
        lastLinks = links;
        return links;
    }

    public RankKernel CreateKernel(ITransport transport) =>
        subject.Blueprint.CreateKernel(subject.Model, partition, LinksOf(transport), transport);

    /// <summary>A kernel with no LPs, which is in touch with no other.</summary>
    public RankKernel CreateEmptyKernel() =>
        With(new BlockPartition([0, 0, partition.ProcessCount])).CreateKernel(new SoloTransport());
}
