namespace Pdes.Kernel;

/// <summary>What the kernel keeps for each LP, in front of the model's state.</summary>
struct ProcessHeader
{
    public RandomStream Random;
    public uint Sent;
    public int Id;
}

struct ProcessSlot<TProcess> where TProcess : unmanaged
{
    public ProcessHeader Header;
    public TProcess State;
}

/// <summary>This rank's share of the LPs of one type.</summary>
abstract unsafe class ProcessGroup(RankKernel kernel, ProcessRange ids, LinkTable links) : IDisposable
{
    /// <summary>The members' indices on this rank.</summary>
    public ProcessRange Locals { get; } = kernel.Partition.LocalsOf(kernel.Rank, ids);

    public LinkTable Links => links;

    /// <summary>The size of one LP's header and state.</summary>
    public abstract int SlotBytes { get; }

    /// <summary>The slots of all members, in order.</summary>
    public abstract Span<byte> AllBytes { get; }

    /// <summary>A loop that runs the members' events and does nothing else.</summary>
    public abstract EventLoop PlainLoop();

    public abstract EventLoop LoopFrom(IEventLoopFactory factory);

    public abstract void Start();

    /// <summary>Adds the members' counts of messages sent to those of their spans. The sums may wrap.</summary>
    public abstract void AddSent(uint[] bySpan, int spanLength);

    /// <summary>An LP's header and state.</summary>
    public abstract Span<byte> BytesOf(int local);

    /// <summary>Puts back a copy of an LP's slot.</summary>
    public abstract void Restore(int local, void* saved);

    /// <summary>Runs an event on a copy of a saved slot. Only the LP's memory is its own.</summary>
    public abstract void HandleAgain(void* past, void* saved);

    /// <summary>See <see cref="ILookaheadProcess{TMessage}"/>.</summary>
    public virtual long EarliestOutput(int local, long from) => from;

    public abstract void Finish(long time, bool keepsState);

    public abstract void Dispose();
}

unsafe class ProcessGroup<TMessage, TProcess> : ProcessGroup
    where TMessage : unmanaged
    where TProcess : unmanaged, IProcess<TMessage>
{
    NativeBuffer<ProcessSlot<TProcess>> slots;

    public ProcessGroup(RankKernel<TMessage> kernel, ProcessRange ids, LinkTable links, Func<int, TProcess> create)
        : base(kernel, ids, links)
    {
        Kernel = kernel;
        slots = new(Locals.Count);
        var streams = new ProcessStreams(kernel.Model, kernel.Blueprint.AdditionOf(ids), ids);
        for (int member = 0; member < Locals.Count; member++)
        {
            int id = kernel.Partition.IdOf(kernel.Rank, Locals.First + member);
            slots.Items[member] = new()
            {
                Header = new() { Random = streams.Of(id), Id = id },
                State = create(id - ids.First),
            };
        }
    }

    public RankKernel<TMessage> Kernel { get; }

    public override int SlotBytes => sizeof(ProcessSlot<TProcess>);

    public override Span<byte> AllBytes => new(slots.Items, checked(Locals.Count * SlotBytes));

    [MethodImpl(AggressiveInlining)]
    public ProcessSlot<TProcess>* SlotOf(int local) => slots.Items + (local - Locals.First);

    public override EventLoop PlainLoop() => new EventLoop<TMessage, TProcess, NoSeam<TMessage>>(this, default);

    public override EventLoop LoopFrom(IEventLoopFactory factory) => factory.LoopFor(this);

    [MethodImpl(AggressiveOptimization)]
    public override void Start()
    {
        for (int local = Locals.First; local < Locals.End; local++)
        {
            ProcessSlot<TProcess>* slot = SlotOf(local);
            Kernel.Current = new() { Time = -1, Order = (uint)slot->Header.Id, Target = local };
            var sim = new Context<TMessage>(Kernel, ref slot->Header, 0);
            slot->State.Start(ref sim);
        }
    }

    public override void AddSent(uint[] bySpan, int spanLength)
    {
        for (int local = Locals.First; local < Locals.End; local++)
            bySpan[(uint)local / (uint)spanLength] += SlotOf(local)->Header.Sent;
    }

    public override Span<byte> BytesOf(int local) => new(SlotOf(local), SlotBytes);

    public override void Restore(int local, void* saved)
    {
        // The sequence number runs on. Only its order matters, and so no two messages ever have the same.
        ProcessSlot<TProcess>* slot = SlotOf(local);
        uint sent = slot->Header.Sent;
        *slot = *(ProcessSlot<TProcess>*)saved;
        slot->Header.Sent = sent;
    }

    public override void HandleAgain(void* past, void* saved)
    {
        var again = (Event<TMessage>*)past;
        ProcessSlot<TProcess> slot = *(ProcessSlot<TProcess>*)saved;
        var sim = new Context<TMessage>(Kernel, ref slot.Header, again->Envelope.Time);
        slot.State.Handle(in again->Message, ref sim);
    }

    public override void Finish(long time, bool keepsState)
    {
        for (int local = Locals.First; local < Locals.End; local++)
        {
            ProcessSlot<TProcess>* slot = SlotOf(local);
            ProcessSlot<TProcess> before = *slot;
            byte[] memory = keepsState ? Kernel.Memory.Used(local).ToArray() : [];
            Kernel.Current = new() { Time = time, Order = (uint)slot->Header.Id, Target = local };
            var sim = new Context<TMessage>(Kernel, ref slot->Header, time);
            slot->State.Finish(ref sim);
            *slot = before;
            Kernel.Memory.Restore(local, 0, memory);
        }
    }

    public override void Dispose() => slots.Dispose();
}
