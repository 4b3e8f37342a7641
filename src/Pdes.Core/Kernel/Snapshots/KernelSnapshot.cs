using System.Buffers;

namespace Pdes.Kernel;

/// <summary>
/// A kernel's LPs and events as chunks, for a checkpoint or another rank. They go by global id, so any ranks can load
/// them. One buffer serves for all chunks. It sees only bytes, so that it is precompiled and a first move is quick.
/// </summary>
sealed class KernelSnapshot(RankKernel kernel, ChunkSink sink)
{
    readonly ArrayBufferWriter<byte> buffer = new();
    readonly int eventBytes = kernel.EventBytes;
    byte[] waiting = [];
    int waitingBytes;

    public static void Save(RankKernel kernel, ChunkSink sink)
    {
        var snapshot = new KernelSnapshot(kernel, sink);
        int unsaved = 0;
        while (unsaved < kernel.LocalCount) unsaved = snapshot.WriteProcesses(unsaved);
        kernel.ShowEvents(snapshot);
        snapshot.WriteEvents();
    }

    /// <summary>The chunk must hold only what is this rank's.</summary>
    public static void Load(RankKernel kernel, ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Lps) ReadProcesses(kernel, ref reader);
        else if (kind == ChunkKind.Events) ReadEvents(kernel, ref reader);
    }

    /// <summary>Takes some of the kernel's events.</summary>
    public void Add(ReadOnlySpan<byte> events)
    {
        int eventsPerChunk = Math.Max(1, Math.Min(kernel.PendingCount, Chunks.WantedBytes / eventBytes));
        if (waiting.Length == 0) waiting = new byte[eventsPerChunk * eventBytes];
        while (!events.IsEmpty)
        {
            int bytes = Math.Min(events.Length, waiting.Length - waitingBytes);
            events[..bytes].CopyTo(waiting.AsSpan(waitingBytes));
            events = events[bytes..];
            waitingBytes += bytes;
            if (waitingBytes == waiting.Length) WriteEvents();
        }
    }

    static void ReadProcesses(RankKernel kernel, ref MessagePackReader reader)
    {
        while (!reader.End)
        {
            int local = kernel.Partition.Locate(reader.ReadInt32()).Local;
            ReadOnlySpan<byte> saved = reader.ReadSpan();
            Span<byte> slot = kernel.SlotOf(local);
            if (saved.Length != slot.Length) throw ChunkSorter.OtherModel();
            saved.CopyTo(slot);
            kernel.Memory.Restore(local, 0, reader.ReadSpan());
        }
    }

    static void ReadEvents(RankKernel kernel, ref MessagePackReader reader)
    {
        if (reader.ReadInt32() != kernel.EventBytes) throw ChunkSorter.OtherModel();
        while (!reader.End) kernel.AddSavedEvents(reader.ReadSpan());
    }

    /// <summary>Writes one chunk's worth of LPs, and returns the first that is left.</summary>
    int WriteProcesses(int local)
    {
        MessagePackWriter writer = BeginChunk(ChunkKind.Lps);
        for (long bytes = 0; local < kernel.LocalCount && bytes < Chunks.WantedBytes; local++)
        {
            Span<byte> slot = kernel.SlotOf(local);
            Span<byte> memory = kernel.Memory.Used(local);
            writer.Write(kernel.Partition.IdOf(kernel.Rank, local));
            writer.Write(slot);
            writer.Write(memory);
            bytes += slot.Length + memory.Length;
        }

        writer.Flush();
        sink(buffer.WrittenMemory);
        return local;
    }

    void WriteEvents()
    {
        if (waitingBytes == 0) return;
        for (int start = 0; start < waitingBytes; start += eventBytes)
        {
            ref Envelope envelope = ref Unsafe.As<byte, Envelope>(ref waiting[start]);
            envelope.Target = kernel.Partition.IdOf(kernel.Rank, envelope.Target);
        }

        MessagePackWriter writer = BeginChunk(ChunkKind.Events);
        writer.Write(eventBytes);
        writer.Write(waiting.AsSpan(0, waitingBytes));
        writer.Flush();
        sink(buffer.WrittenMemory);
        waitingBytes = 0;
    }

    MessagePackWriter BeginChunk(ChunkKind kind)
    {
        buffer.ResetWrittenCount();
        var writer = new MessagePackWriter(buffer);
        writer.Write((int)kind);
        return writer;
    }
}
