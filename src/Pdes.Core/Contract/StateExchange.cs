namespace Pdes.Contract;

/// <summary>
/// Brings saved state to the ranks that are to have it: LPs and events to their hosts, tallies to rank 0, and an
/// engine's own state to all. It goes in rounds of one chunk a rank, so that none piles up.
/// </summary>
sealed class StateExchange(ITransport transport, Partition? partition, StateExchange.ChunkLoader load)
{
    readonly ChunkSorter? sorter = partition is null ? null : new(partition);
    byte[] arrived = [];
    long sentLessReceived;

    public delegate void ChunkLoader(ChunkKind kind, ref MessagePackReader reader);

    /// <summary>Collective.</summary>
    /// <param name="partition">Null if the state has no LPs.</param>
    /// <param name="source">Gives the chunks that this rank has, if any.</param>
    public static void Run(ITransport transport, Partition? partition, Action<ChunkSink> source, ChunkLoader load)
    {
        var exchange = new StateExchange(transport, partition, load);
        source(chunk =>
        {
            exchange.Route(chunk);
            exchange.EndRound(hasOffered: true);
        });

        bool anyHasOffered;
        do anyHasOffered = exchange.EndRound(hasOffered: false);
        while (anyHasOffered);
    }

    void Route(ReadOnlyMemory<byte> chunk)
    {
        var kind = (ChunkKind)new MessagePackReader(chunk).ReadInt32();
        if (kind is ChunkKind.Lps or ChunkKind.Events)
        {
            sorter!.Sort(chunk, Deliver);
            return;
        }

        int receivers = kind == ChunkKind.Tallies ? 1 : transport.Size;
        for (int rank = 0; rank < receivers; rank++) Deliver(rank, chunk);
    }

    void Deliver(int rank, ReadOnlyMemory<byte> chunk)
    {
        if (rank == transport.Rank)
        {
            Load(chunk);
            return;
        }

        transport.Send(Tag.State, rank, chunk.Span);
        sentLessReceived++;
    }

    /// <summary>Returns whether any rank had a chunk in this round.</summary>
    bool EndRound(bool hasOffered)
    {
        Round all;
        do
        {
            Receive();
            all = transport.Sum(new Round(sentLessReceived, Offers: hasOffered ? 1 : 0));
        }
        while (all.InTransit != 0);
        return all.Offers > 0;
    }

    void Receive()
    {
        while (transport.TryReceive(Tag.State, out _, out ReadOnlySpan<byte> chunk))
        {
            if (arrived.Length < chunk.Length) arrived = new byte[Math.Max(chunk.Length, 2 * Chunks.WantedBytes)];
            chunk.CopyTo(arrived);
            Load(arrived.AsMemory(0, chunk.Length));
            sentLessReceived--;
        }
    }

    void Load(ReadOnlyMemory<byte> chunk)
    {
        var reader = new MessagePackReader(chunk);
        load((ChunkKind)reader.ReadInt32(), ref reader);
    }

    readonly record struct Round(long InTransit, long Offers);
}
