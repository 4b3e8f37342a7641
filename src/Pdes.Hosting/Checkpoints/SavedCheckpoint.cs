using Serilog;

namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// A checkpoint that has been read through to right checksums. Ranks that all see its file read its sections side by
/// side, and otherwise rank 0 reads them all.
/// </summary>
sealed class SavedCheckpoint(CheckpointHeader header, string path, long origin, bool isShared)
{
    public CheckpointHeader Header => header;

    /// <summary>Collective. Null on all ranks if it is not whole.</summary>
    /// <param name="path">Rank 0's counts.</param>
    /// <param name="problem">On rank 0, what is wrong with it.</param>
    public static SavedCheckpoint? TryOpen(string path, ITransport transport, out string? problem)
    {
        byte[] found = [];
        problem = transport.Rank == 0 ? FileFailure.Of(() => found = Describe(Path.GetFullPath(path))) : null;
        var reader = new MessagePackReader(transport.Broadcast(found));
        if (reader.End) return null;
        string full = reader.ReadString()!;
        long origin = reader.ReadInt64();
        var header = CheckpointHeader.Unpack(reader.ReadByteArray());

        bool isShared = header.Sections.Length > 0
            && transport.Least<OnAllRanks>(transport.Rank == 0 || HasId(full, header.Id));
        var saved = new SavedCheckpoint(header, full, origin, isShared);
        string? own = FileFailure.Of(() => saved.ReadSections(transport, _ => { }));
        problem = transport.FirstFailure(own);
        return transport.RootSays(problem is null) ? saved : null;
    }

    /// <summary>
    /// Collective. Its state in the shapes of this build of the model, which gets the checkpoint's warm-up unless a
    /// pilot is still choosing one.
    /// </summary>
    /// <exception cref="AgreedFailureException">It does not fit.</exception>
    public Resumption FitTo(Model model, RunMark mark, ITransport transport, ILogger log)
    {
        const string Unchecked = "{File:l} is of format 2, which does not name the fields of LPs and messages, so they "
            + "could not be checked. If any has changed since, the results will be wrong.";
        if (mark.Pilot is not { IsOver: false })
            model.Settings = model.Settings with { Warmup = mark.Warmup, ChoosesWarmup = false };
        var migration = Migration.Prepare(model, new(mark, ReadShare), transport, path);
        if (transport.Rank > 0) return migration.Resumption;
        if (migration.IsUnchecked) log.Warning(Unchecked, path);
        if (migration.Changes.Count > 0)
            log.Information("Migrating the checkpoint: {Changes:l}.", string.Join("; ", migration.Changes));
        return migration.Resumption;
    }

    /// <inheritdoc cref="Resumption.ReadShare"/>
    public void ReadShare(ITransport transport, ChunkSink sink)
    {
        if (transport.Rank == 0) ReadFirstSection(path, sink);
        ReadSections(transport, sink);
    }

    static byte[] Describe(string path)
    {
        (byte[] header, long end) = ReadFirstSection(path, _ => { });
        CheckpointHeader.Unpack(header);
        return Packing.Pack((ref writer) =>
        {
            writer.Write(path);
            writer.Write(Section.Aligned(end));
            writer.Write(header);
        });
    }

    /// <summary>Another host may have another file of that name.</summary>
    static bool HasId(string path, Guid id)
    {
        bool isSame = false;
        _ = FileFailure.Of(() => isSame = CheckpointHeader.Unpack(ReadFirstSection(path, _ => { }).Header).Id == id);
        return isSame;
    }

    static (byte[] Header, long End) ReadFirstSection(string path, ChunkSink afterHeader)
    {
        byte[]? header = null;
        long end = Section.Read(path, start: 0, chunk =>
        {
            if (header is null) header = chunk.ToArray();
            else afterHeader(chunk);
        });
        return (header ?? throw new InvalidDataException("it is not a checkpoint"), end);
    }

    void ReadSections(ITransport transport, ChunkSink sink)
    {
        int readers = isShared ? transport.Size : 1;
        if (transport.Rank >= readers) return;
        for (int section = transport.Rank; section < Header.Sections.Length; section += readers)
            Section.Read(path, origin + Header.Sections[section], sink);
    }
}
