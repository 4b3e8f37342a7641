using System.Buffers;

namespace Pdes.Kernel;

/// <summary>Splits a chunk of LPs or events into one for each rank that hosts any of them.</summary>
sealed class ChunkSorter(Partition partition)
{
    readonly int[] partOfRank = [.. Enumerable.Repeat(-1, partition.Ranks)];
    readonly List<int> ranks = [];
    readonly List<ArrayBufferWriter<byte>> parts = [];

    // What the chunk has in front of its first LP or event, and so must each part.
    ReadOnlyMemory<byte> heading;

    public static ModelException OtherModel() =>
        new("The checkpoint was written by a build of the model with other LPs, state or messages.");

    /// <param name="deliver">Takes a rank and its part, which holds only during the call.</param>
    public void Sort(ReadOnlyMemory<byte> chunk, Action<int, ReadOnlyMemory<byte>> deliver)
    {
        var reader = new MessagePackReader(chunk);
        bool holdsEvents = (ChunkKind)reader.ReadInt32() == ChunkKind.Events;
        int eventBytes = holdsEvents ? reader.ReadInt32() : 0;
        heading = chunk[..(int)reader.Consumed];
        if (holdsEvents) SortEvents(reader.ReadSpan(), eventBytes);
        else SortProcesses(chunk.Span, ref reader);

        foreach ((int part, int rank) in ranks.Index())
        {
            deliver(rank, parts[part].WrittenMemory);
            partOfRank[rank] = -1;
        }

        ranks.Clear();
    }

    void SortProcesses(ReadOnlySpan<byte> chunk, ref MessagePackReader reader)
    {
        while (!reader.End)
        {
            int start = (int)reader.Consumed;
            int rank = RankOf(reader.ReadInt32());
            reader.Skip();
            reader.Skip();
            PartFor(rank).Write(chunk[start..(int)reader.Consumed]);
        }
    }

    /// <summary>Each run of events for one rank becomes a binary of its own.</summary>
    void SortEvents(ReadOnlySpan<byte> events, int eventBytes)
    {
        Span<byte> frame = stackalloc byte[Packing.FrameBytes];
        while (!events.IsEmpty)
        {
            int rank = RankOfFirst(events);
            int length = eventBytes;
            while (length < events.Length && RankOfFirst(events[length..]) == rank) length += eventBytes;
            Packing.WriteFrame(frame, length);
            ArrayBufferWriter<byte> part = PartFor(rank);
            part.Write(frame);
            part.Write(events[..length]);
            events = events[length..];
        }
    }

    [MethodImpl(AggressiveInlining)]
    int RankOfFirst(ReadOnlySpan<byte> events) => RankOf(MemoryMarshal.Read<Envelope>(events).Target);

    [MethodImpl(AggressiveInlining)]
    int RankOf(int id) => (uint)id < (uint)partition.ProcessCount ? partition.Locate(id).Rank : throw OtherModel();

    ArrayBufferWriter<byte> PartFor(int rank)
    {
        if (partOfRank[rank] >= 0) return parts[partOfRank[rank]];
        partOfRank[rank] = ranks.Count;
        ranks.Add(rank);
        if (parts.Count < ranks.Count) parts.Add(new());
        ArrayBufferWriter<byte> part = parts[ranks.Count - 1];
        part.ResetWrittenCount();
        part.Write(heading.Span);
        return part;
    }
}
