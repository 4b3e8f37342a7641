using System.Runtime.InteropServices;
using MessagePack;
using Pdes.Transport;

namespace Pdes.Kernel;

/// <summary>A kernel's state in a checkpoint. LPs and events go by global id, so any ranks can load it.</summary>
static class KernelSnapshot<TMessage> where TMessage : unmanaged
{
    static int EventBytes => Unsafe.SizeOf<Event<TMessage>>();

    public static IEnumerable<byte[]> Save(RankKernel<TMessage> kernel)
    {
        kernel.Books.Flush();
        yield return Chunks.Of(ChunkKind.Tallies, kernel.Books.Ledger.Write);

        int unsaved = 0;
        while (unsaved < kernel.LocalCount)
            yield return Chunks.Of(ChunkKind.Lps, (ref writer) => WriteProcesses(kernel, ref unsaved, ref writer));

        foreach (Event<TMessage>[] events in Pending(kernel).Chunk(Math.Max(1, Chunks.WantedBytes / EventBytes)))
        {
            yield return Chunks.Of(ChunkKind.Events, (ref writer) =>
            {
                writer.Write(EventBytes);
                writer.Write(MemoryMarshal.AsBytes(events.AsSpan()));
            });
        }
    }

    public static void Load(RankKernel<TMessage> kernel, ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Tallies) kernel.Books.Ledger.Absorb(ref reader);
        else if (kind == ChunkKind.Lps) ReadProcesses(kernel, ref reader);
        else if (kind == ChunkKind.Events) ReadEvents(kernel, ref reader);
    }

    /// <summary>Writes one chunk's worth of LPs, and moves <paramref name="local"/> past them.</summary>
    static void WriteProcesses(RankKernel<TMessage> kernel, ref int local, ref MessagePackWriter writer)
    {
        for (long bytes = 0; local < kernel.LocalCount && bytes < Chunks.WantedBytes; local++)
        {
            Span<byte> slot = kernel.GroupOf(local).BytesOf(local);
            Span<byte> memory = kernel.Memory.Used(local);
            writer.Write(kernel.Partition.IdOf(kernel.Rank, local));
            writer.Write(slot);
            writer.Write(memory);
            bytes += slot.Length + memory.Length;
        }
    }

    static void ReadProcesses(RankKernel<TMessage> kernel, ref MessagePackReader reader)
    {
        while (!reader.End)
        {
            int id = reader.ReadInt32();
            byte[] slot = reader.ReadByteArray();
            byte[] memory = reader.ReadByteArray();
            if (LocalOf(kernel, id) is not { } local) continue;
            if (slot.Length != kernel.GroupOf(local).SlotBytes) throw OtherModel();
            slot.CopyTo(kernel.GroupOf(local).BytesOf(local));
            kernel.Memory.Restore(local, 0, memory);
        }
    }

    static void ReadEvents(RankKernel<TMessage> kernel, ref MessagePackReader reader)
    {
        if (reader.ReadInt32() != EventBytes) throw OtherModel();
        foreach (Event<TMessage> pending in MemoryMarshal.Cast<byte, Event<TMessage>>(reader.ReadByteArray()))
            if (LocalOf(kernel, pending.Envelope.Target) is { } local) kernel.Events.Push(Retargeted(pending, local));
    }

    /// <summary>Null if the LP is on another rank.</summary>
    static int? LocalOf(RankKernel kernel, int id)
    {
        if (id >= kernel.ProcessCount) throw OtherModel();
        (int rank, int local) = kernel.Partition.Locate(id);
        return rank == kernel.Rank ? local : null;
    }

    static List<Event<TMessage>> Pending(RankKernel<TMessage> kernel)
    {
        EventSet<TMessage> events = kernel.Events;
        if (kernel.Cancellations.Count > 0 && events.Count > 0) events.RemoveCancelled(kernel.Cancellations);
        var collector = new Collector(kernel, new(events.Count));
        events.Visit(ref collector);
        return collector.Events;
    }

    static Event<TMessage> Retargeted(Event<TMessage> pending, int target)
    {
        pending.Envelope.Target = target;
        return pending;
    }

    static ModelException OtherModel() =>
        new("The checkpoint was written by a build of the model with other LPs, state or messages.");

    readonly record struct Collector(RankKernel Kernel, List<Event<TMessage>> Events) : IEventVisitor<TMessage>
    {
        public void Visit(ReadOnlySpan<Event<TMessage>> events)
        {
            foreach (Event<TMessage> pending in events)
            {
                if (pending.Envelope.IsReminder) continue;
                Events.Add(Retargeted(pending, Kernel.Partition.IdOf(Kernel.Rank, pending.Envelope.Target)));
            }
        }
    }
}
