using System.Buffers;

namespace Pdes.Kernel;

/// <summary>
/// A kernel's LPs and events as chunks, for a checkpoint or another rank. They go by global id, so any ranks can load
/// them. One buffer serves for all chunks.
/// </summary>
static class KernelSnapshot<TMessage> where TMessage : unmanaged
{
    static int EventBytes => Unsafe.SizeOf<Event<TMessage>>();

    public static void Save(RankKernel<TMessage> kernel, ChunkSink sink)
    {
        var buffer = new ArrayBufferWriter<byte>();
        int unsaved = 0;
        while (unsaved < kernel.LocalCount)
        {
            buffer.ResetWrittenCount();
            unsaved = WriteProcesses(kernel, unsaved, buffer);
            sink(buffer.WrittenMemory);
        }

        EventSet<TMessage> events = kernel.Events;
        if (kernel.Cancellations.Count > 0 && events.Count > 0) events.RemoveCancelled(kernel.Cancellations);
        var writer = new EventWriter(kernel, buffer, sink);
        events.Visit(ref writer);
        writer.Flush();
    }

    /// <summary>The chunk must hold only what is this rank's.</summary>
    public static void Load(RankKernel<TMessage> kernel, ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Lps) ReadProcesses(kernel, ref reader);
        else if (kind == ChunkKind.Events) ReadEvents(kernel, ref reader);
    }

    /// <summary>Writes one chunk's worth of LPs, and returns the first that is left.</summary>
    [MethodImpl(AggressiveOptimization)]
    static int WriteProcesses(RankKernel<TMessage> kernel, int local, ArrayBufferWriter<byte> buffer)
    {
        var writer = new MessagePackWriter(buffer);
        writer.Write((int)ChunkKind.Lps);
        for (long bytes = 0; local < kernel.LocalCount && bytes < Chunks.WantedBytes; local++)
        {
            Span<byte> slot = kernel.GroupOf(local).BytesOf(local);
            Span<byte> memory = kernel.Memory.Used(local);
            writer.Write(kernel.Partition.IdOf(kernel.Rank, local));
            writer.Write(slot);
            writer.Write(memory);
            bytes += slot.Length + memory.Length;
        }

        writer.Flush();
        return local;
    }

    [MethodImpl(AggressiveOptimization)]
    static void ReadProcesses(RankKernel<TMessage> kernel, ref MessagePackReader reader)
    {
        while (!reader.End)
        {
            int local = kernel.Locate(reader.ReadInt32()).Local;
            ReadOnlySpan<byte> slot = reader.ReadSpan();
            if (slot.Length != kernel.GroupOf(local).SlotBytes) throw ChunkSorter.OtherModel();
            slot.CopyTo(kernel.GroupOf(local).BytesOf(local));
            kernel.Memory.Restore(local, 0, reader.ReadSpan());
        }
    }

    [MethodImpl(AggressiveOptimization)]
    static void ReadEvents(RankKernel<TMessage> kernel, ref MessagePackReader reader)
    {
        if (reader.ReadInt32() != EventBytes) throw ChunkSorter.OtherModel();
        while (!reader.End)
        {
            for (ReadOnlySpan<byte> rest = reader.ReadSpan(); !rest.IsEmpty; rest = rest[EventBytes..])
            {
                Event<TMessage> pending = MemoryMarshal.Read<Event<TMessage>>(rest);
                pending.Envelope.Target = kernel.Locate(pending.Envelope.Target).Local;
                kernel.Events.Push(pending);
            }
        }
    }

    struct EventWriter(RankKernel kernel, ArrayBufferWriter<byte> buffer, ChunkSink sink) : IEventVisitor<TMessage>
    {
        readonly Event<TMessage>[] waiting =
            new Event<TMessage>[Math.Max(1, Math.Min(kernel.PendingCount, Chunks.WantedBytes / EventBytes))];

        int count;

        [MethodImpl(AggressiveOptimization)]
        public void Visit(ReadOnlySpan<Event<TMessage>> events)
        {
            foreach (ref readonly Event<TMessage> pending in events)
            {
                waiting[count] = pending;
                waiting[count].Envelope.Target = kernel.Partition.IdOf(kernel.Rank, pending.Envelope.Target);
                count++;
                if (count == waiting.Length) Flush();
            }
        }

        public void Flush()
        {
            if (count == 0) return;
            buffer.ResetWrittenCount();
            var writer = new MessagePackWriter(buffer);
            writer.Write((int)ChunkKind.Events);
            writer.Write(EventBytes);
            writer.Write(MemoryMarshal.AsBytes(waiting.AsSpan(0, count)));
            writer.Flush();
            sink(buffer.WrittenMemory);
            count = 0;
        }
    }
}
