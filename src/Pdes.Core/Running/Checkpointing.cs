using MessagePack;
using Pdes.Contract;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>Moves a checkpoint between the ranks and rank 0 a chunk at a time, so that none holds all of it.</summary>
static class Checkpointing
{
    /// <summary>Collective.</summary>
    public static void Save(IEngine engine, RunMark mark, ICheckpointStore store, ITransport transport)
    {
        if (transport.Rank == 0)
        {
            IEnumerable<byte[]> others =
                Enumerable.Range(1, transport.Size - 1).SelectMany(rank => Pull(rank, transport));
            using IEnumerator<byte[]> all = engine.Save().Concat(others).GetEnumerator();
            store.Save(mark, Rest(all));

            // If the disk gave out, the other ranks are still waiting to be asked.
            _ = Rest(all).Count();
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

    /// <summary>Collective. Every rank sees every chunk and takes what is its own, so any number can resume.</summary>
    public static void Load(IEngine engine, Resumption resumption, ITransport transport)
    {
        using IEnumerator<byte[]> chunks = resumption.Chunks.GetEnumerator();
        while (true)
        {
            byte[] chunk = transport.Broadcast(transport.Rank == 0 && chunks.MoveNext() ? chunks.Current : []);
            if (chunk.Length == 0) return;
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
            byte[] chunk = transport.Receive(out _).ToArray();
            if (chunk.Length == 0) yield break;
            yield return chunk;
        }
    }

    static IEnumerable<byte[]> Rest(IEnumerator<byte[]> chunks)
    {
        while (chunks.MoveNext()) yield return chunks.Current;
    }
}
