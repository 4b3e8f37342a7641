using System.Runtime.InteropServices;
using MessagePack;
using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Kernel;

/// <summary>A kernel's state in a checkpoint. LPs and events go by global id, so the ranks that load it may be any.</summary>
static class KernelSnapshot<TMessage> where TMessage : unmanaged
{
    public static IEnumerable<byte[]> Save(RankKernel<TMessage> kernel)
    {
        kernel.Books.Flush();
        yield return Checkpointing.Chunk(kernel.Books.Ledger);
        for (int local = 0; local < kernel.LocalCount;)
        {
            yield return Checkpointing.Chunk(ChunkKind.Lps, (ref writer) =>
            {
                for (long bytes = 0; local < kernel.LocalCount && bytes < Checkpointing.ChunkBytes; local++)
                {
                    Span<byte> slot = kernel.GroupOf(local).BytesOf(local), memory = kernel.Memory.Used(local);
                    writer.Write(kernel.Partition.IdOf(kernel.Rank, local));
                    writer.Write(slot);
                    writer.Write(memory);
                    bytes += slot.Length + memory.Length;
                }
            });
        }

        foreach (Event<TMessage>[] events in Pending(kernel).Chunk(Math.Max(1, Checkpointing.ChunkBytes / Unsafe.SizeOf<Event<TMessage>>())))
        {
            yield return Checkpointing.Chunk(ChunkKind.Events, (ref writer) =>
            {
                writer.Write(Unsafe.SizeOf<Event<TMessage>>());
                writer.Write(MemoryMarshal.AsBytes(events.AsSpan()));
            });
        }
    }

    public static void Load(RankKernel<TMessage> kernel, ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Tallies) kernel.Books.Ledger.Absorb(ref reader);
        while (kind == ChunkKind.Lps && !reader.End)
        {
            (int id, byte[] slot, byte[] memory) = (reader.ReadInt32(), reader.ReadByteArray(), reader.ReadByteArray());
            if (Locate(kernel, id) is not { } local) continue;
            if (slot.Length != kernel.GroupOf(local).SlotBytes) throw OtherModel();
            slot.CopyTo(kernel.GroupOf(local).BytesOf(local));
            kernel.Memory.Restore(local, 0, memory);
        }

        if (kind != ChunkKind.Events) return;
        if (reader.ReadInt32() != Unsafe.SizeOf<Event<TMessage>>()) throw OtherModel();
        foreach (Event<TMessage> pending in MemoryMarshal.Cast<byte, Event<TMessage>>(reader.ReadByteArray()))
            if (Locate(kernel, pending.Envelope.Target) is { } local) kernel.Events.Push(pending with { Envelope = pending.Envelope with { Target = local } });
    }

    static int? Locate(RankKernel kernel, int id) =>
        id >= kernel.ProcessCount ? throw OtherModel() : kernel.Partition.Locate(id) is var place && place.Rank == kernel.Rank ? place.Local : null;

    static List<Event<TMessage>> Pending(RankKernel<TMessage> kernel)
    {
        if (kernel.Cancellations.Count > 0 && kernel.Events.Count > 0) kernel.Events.RemoveCancelled(kernel.Cancellations);
        var collector = new Collector(kernel, new(kernel.Events.Count));
        kernel.Events.Visit(ref collector);
        return collector.Events;
    }

    static ModelException OtherModel() => new("The checkpoint was written by a build of the model with other LPs, state or messages.");

    readonly record struct Collector(RankKernel Kernel, List<Event<TMessage>> Events) : IEventVisitor<TMessage>
    {
        public void Visit(ReadOnlySpan<Event<TMessage>> events)
        {
            // Lookback has released all that it held, so the departures still in the set are stale.
            foreach (Event<TMessage> pending in events)
                if (!pending.Envelope.IsDeparture) Events.Add(pending with { Envelope = pending.Envelope with { Target = Kernel.Partition.IdOf(Kernel.Rank, pending.Envelope.Target) } });
        }
    }
}
