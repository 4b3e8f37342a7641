using MessagePack;
using Pdes.Contract;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>The form of a run's state. A checkpoint resumes under any protocol with the same form.</summary>
enum StateKind
{
    Lps,
    Queue,
    Segments,
}

/// <summary>What a chunk of a checkpoint holds. The numbers are part of the format.</summary>
enum ChunkKind
{
    Tallies = 0,
    Lps = 1,
    Events = 2,
    Engine = 3,
}

/// <summary>Where a run stood at a checkpoint.</summary>
/// <param name="Time">In ticks, or in segments.</param>
/// <param name="End">An end sooner than the scenario's, which the model or a precision has set; otherwise never.</param>
sealed record RunMark(StateKind Kind, long Time, long End, long Warmup, long PrecisionPasses)
{
    /// <summary>Null unless a pilot chooses the warm-up. While that goes on, all else is of the pilot.</summary>
    public PilotMark? Pilot { get; init; }
}

/// <summary>A checkpoint to go on from. Only rank 0 has its chunks.</summary>
sealed record Resumption(RunMark Mark, IEnumerable<byte[]> Chunks);

interface ICheckpointStore
{
    /// <summary>If true on any rank, all take a checkpoint at one model time.</summary>
    bool IsDue { get; }

    /// <summary>Called on every rank, with the chunks on rank 0 and null elsewhere.</summary>
    void Save(RunMark mark, IEnumerable<byte[]>? chunks);
}

/// <summary>Moves a checkpoint between the ranks and rank 0, a chunk at a time, so that no rank holds all of it.</summary>
static class Checkpointing
{
    public const int ChunkBytes = 1 << 20;

    public static byte[] Chunk(ChunkKind kind, Packing.Contents write) => Packing.Pack((ref writer) =>
    {
        writer.Write((int)kind);
        write(ref writer);
    });

    public static byte[] Chunk(Ledger ledger) => Chunk(ChunkKind.Tallies, ledger.Write);

    /// <summary>Collective.</summary>
    public static void Save(IEngine engine, RunMark mark, ICheckpointStore store, ITransport transport)
    {
        if (transport.Rank == 0)
        {
            using IEnumerator<byte[]> all = engine.Save().Concat(Enumerable.Range(1, transport.Size - 1).SelectMany(rank => Pull(rank, transport))).GetEnumerator();
            store.Save(mark, Rest(all));

            // If the disk gave out, the other ranks are still waiting to be asked.
            while (all.MoveNext())
            {
            }
        }
        else
        {
            foreach (byte[] chunk in engine.Save().Append([]))
            {
                transport.Receive(out _);
                transport.Send(Tag.Control, 0, chunk);
            }

            store.Save(mark, null);
        }

        transport.Barrier();
    }

    /// <summary>Collective. Every rank sees every chunk and takes what is its own, so any number of ranks can resume.</summary>
    public static void Load(IEngine engine, Resumption resumption, ITransport transport)
    {
        using IEnumerator<byte[]> chunks = resumption.Chunks.GetEnumerator();
        for (byte[] chunk; (chunk = transport.Broadcast(transport.Rank == 0 && chunks.MoveNext() ? chunks.Current : [])).Length > 0;)
        {
            var reader = new MessagePackReader(chunk);
            var kind = (ChunkKind)reader.ReadInt32();
            if (kind != ChunkKind.Tallies || transport.Rank == 0) engine.Load(kind, ref reader);
        }
    }

    static IEnumerable<byte[]> Pull(int rank, ITransport transport)
    {
        while (true)
        {
            transport.Send(Tag.Control, rank, []);
            if (transport.Receive(out _).ToArray() is not { Length: > 0 } chunk) yield break;
            yield return chunk;
        }
    }

    static IEnumerable<byte[]> Rest(IEnumerator<byte[]> chunks)
    {
        while (chunks.MoveNext()) yield return chunks.Current;
    }
}
