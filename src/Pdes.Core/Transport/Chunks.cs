namespace Pdes.Transport;

/// <summary>What a chunk of a checkpoint holds. The numbers are part of the format.</summary>
enum ChunkKind
{
    Tallies = 0,
    Lps = 1,
    Events = 2,
    Engine = 3,
}

/// <summary>Takes a chunk, which holds only during the call.</summary>
delegate void ChunkSink(ReadOnlyMemory<byte> chunk);

/// <summary>The pieces in which a run's state travels between ranks, and to the disk.</summary>
static class Chunks
{
    public const int WantedBytes = 1 << 18;

    public static byte[] Of(ChunkKind kind, Packing.Contents write) => Packing.Pack((ref writer) =>
    {
        writer.Write((int)kind);
        write(ref writer);
    });
}
