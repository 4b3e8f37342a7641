namespace Pdes.Kernel;

/// <summary>A copy in memory of a kernel's LPs and events, to which it can go back. It has no tallies.</summary>
abstract class KernelCopy
{
    /// <summary>The size of what was last saved.</summary>
    public abstract int Bytes { get; }

    public abstract void Save();

    public abstract void Restore();
}

sealed class KernelCopy<TMessage>(RankKernel<TMessage> kernel, ProcessGroup[] groups) : KernelCopy
    where TMessage : unmanaged
{
    readonly List<Event<TMessage>> events = [];
    readonly int[] memoryLengths = new int[kernel.LocalCount];
    byte[] state = [];
    int length;
    Envelope current;

    public override int Bytes => length + events.Count * Unsafe.SizeOf<Event<TMessage>>();

    [MethodImpl(AggressiveOptimization)]
    public override void Save()
    {
        current = kernel.Current;
        length = 0;
        foreach (ProcessGroup group in groups) Append(group.AllBytes);
        for (int local = 0; local < memoryLengths.Length; local++)
        {
            Span<byte> memory = kernel.Memory.Used(local);
            memoryLengths[local] = memory.Length;
            Append(memory);
        }

        events.Clear();
        var collector = new Collector(events, kernel.Cancellations);
        kernel.Events.Visit(ref collector);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Restore()
    {
        kernel.Current = current;
        ReadOnlySpan<byte> rest = state;
        foreach (ProcessGroup group in groups)
        {
            Span<byte> slots = group.AllBytes;
            rest[..slots.Length].CopyTo(slots);
            rest = rest[slots.Length..];
        }

        for (int local = 0; local < memoryLengths.Length; local++)
        {
            kernel.Memory.Replace(local, rest[..memoryLengths[local]]);
            rest = rest[memoryLengths[local]..];
        }

        kernel.Cancellations.Clear();
        kernel.Events.Clear();
        foreach (ref readonly Event<TMessage> pending in CollectionsMarshal.AsSpan(events))
            kernel.Events.Add(pending.Envelope) = pending.Message;
    }

    [MethodImpl(AggressiveInlining)]
    void Append(ReadOnlySpan<byte> bytes)
    {
        if (length + bytes.Length > state.Length) Array.Resize(ref state, checked(2 * (length + bytes.Length)));
        bytes.CopyTo(state.AsSpan(length));
        length += bytes.Length;
    }

    readonly struct Collector(List<Event<TMessage>> standing, Cancellations cancellations) : IEventVisitor<TMessage>
    {
        [MethodImpl(AggressiveInlining)]
        public void Visit(ReadOnlySpan<Event<TMessage>> events)
        {
            foreach (ref readonly Event<TMessage> pending in events)
                if (!cancellations.IsMarked(pending.Envelope)) standing.Add(pending);
        }
    }
}
