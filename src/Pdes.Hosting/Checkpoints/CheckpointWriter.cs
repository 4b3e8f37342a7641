using System.Text;

namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// Writes one checkpoint's file. Where the state is large and all ranks see rank 0's disk, each writes a section of
/// its own. Otherwise rank 0 fetches their chunks one at a time.
/// </summary>
/// <param name="writeOwn">Gives this rank's chunks, as often as it is called.</param>
sealed class CheckpointWriter(CheckpointHeader header, Action<ChunkSink> writeOwn, ITransport transport)
{
    const long FewestBytesToShare = 4 << 20;

    /// <summary>Collective. Returns on rank 0 why the file is not whole on the disk; null if it is.</summary>
    /// <param name="path">Rank 0's counts. No file may have had that name before.</param>
    public string? TryWrite(string path)
    {
        long ownLength = transport.Size == 1 ? 0 : Section.Length(writeOwn);
        string? shared = transport.Sum(ownLength) >= FewestBytesToShare ? SharedPath(path) : null;
        return shared is null ? WriteThroughRoot(path) : WriteSideBySide(shared, ownLength);
    }

    /// <summary>Rank 0 makes the file. Null unless all ranks can then open it.</summary>
    string? SharedPath(string path)
    {
        if (transport.Rank == 0) _ = FileFailure.Of(() => File.Create(path).Dispose());
        string full = Encoding.UTF8.GetString(transport.Broadcast(Encoding.UTF8.GetBytes(Path.GetFullPath(path))));
        void Open() => File.OpenHandle(full, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        return transport.Least<OnAllRanks>(FileFailure.Of(Open) is null) ? full : null;
    }

    string? WriteSideBySide(string path, long ownLength)
    {
        long[] starts = new long[transport.Size];
        Span<long> before = [Section.Aligned(ownLength)];
        transport.Reduce(Reduction.SumBefore, before);
        starts[transport.Rank] = before[0];
        transport.Reduce(Reduction.Sum, starts);

        byte[] packed = transport.Rank == 0 ? (header with { Sections = starts, Id = Guid.NewGuid() }).Pack() : [];
        long origin = Section.Aligned(transport.FromRoot(Section.Length(sink => sink(packed))));
        string? failure =
            FileFailure.Of(() => DurableFile.Write(path, WriteOwnPart, FileMode.Open, FileShare.ReadWrite));
        return transport.FirstFailure(failure);

        void WriteOwnPart(Stream file)
        {
            if (transport.Rank == 0) Section.Write(file, sink => sink(packed));
            file.Position = origin + starts[transport.Rank];
            Section.Write(file, writeOwn);
        }
    }

    string? WriteThroughRoot(string path)
    {
        string? failure = transport.Rank == 0 ? FetchAndWrite(path) : null;
        if (transport.Rank > 0)
        {
            writeOwn(SendWhenAsked);
            SendWhenAsked(default);
        }

        transport.Barrier();
        return failure;
    }

    void SendWhenAsked(ReadOnlyMemory<byte> chunk)
    {
        transport.Receive(out _);
        transport.Send(Tag.Control, 0, chunk.Span);
    }

    string? FetchAndWrite(string path)
    {
        byte[] buffer = [];
        int asked = 1;
        string? failure = FileFailure.Of(() => DurableFile.Write(path, file => Section.Write(file, sink =>
        {
            sink(header.Pack());
            writeOwn(sink);
            FetchRest(sink);
        })));

        // If the disk gave out, the other ranks are still waiting to be asked.
        FetchRest(_ => { });
        return failure;

        void FetchRest(ChunkSink sink)
        {
            while (asked < transport.Size)
            {
                transport.Send(Tag.Control, asked, []);
                ReadOnlySpan<byte> chunk = transport.Receive(out _);
                if (buffer.Length < chunk.Length) buffer = new byte[Math.Max(chunk.Length, 2 * Chunks.WantedBytes)];
                chunk.CopyTo(buffer);
                if (chunk.IsEmpty) asked++;
                else sink(buffer.AsMemory(0, chunk.Length));
            }
        }
    }
}
