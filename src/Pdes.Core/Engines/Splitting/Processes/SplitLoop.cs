namespace Pdes.Engines.Splitting;

/// <summary>Gives each type of LP a loop that can also sum its importance and part it from a copy.</summary>
sealed class SplitLoops : IEventLoopFactory
{
    public List<SplitLoop> Made { get; } = [];

    EventLoop IEventLoopFactory.LoopFor<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group)
    {
        GroupVisit? importance = VisitIf(typeof(ISplittableProcess<TMessage>), typeof(ImportanceVisit<,>));
        GroupVisit? redraw = VisitIf(typeof(IRedrawingProcess<TMessage>), typeof(RedrawVisit<,>));
        Made.Add(new(group.PlainLoop(), StreamOffsets<TProcess>.InSlot, importance, redraw));
        return Made[^1];

        GroupVisit? VisitIf(Type ability, Type visit) => typeof(TProcess).IsAssignableTo(ability)
            ? Narrowing.Construct<GroupVisit>(visit, [typeof(TMessage), typeof(TProcess)], group)
            : null;
    }
}

/// <param name="streamOffsets">Where the random streams lie in an LP's slot.</param>
sealed class SplitLoop(EventLoop plain, int[] streamOffsets, GroupVisit? importance, GroupVisit? redraw)
    : EventLoop(plain.Group)
{
    public bool HasImportance => importance is not null;

    [MethodImpl(AggressiveOptimization)]
    public override int Run(int budget) => plain.Run(budget);

    [MethodImpl(AggressiveInlining)]
    public double Importance(long now) => importance!.Sum(now);

    /// <summary>All streams move by one amount, so two that a model keeps equal stay so.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Diverge(ulong streamShift, long now)
    {
        Span<byte> slots = Group.AllBytes;
        int slotBytes = Group.SlotBytes;
        for (int slot = 0; slot < slots.Length; slot += slotBytes)
            foreach (int offset in streamOffsets) Unsafe.As<byte, ulong>(ref slots[slot + offset]) += streamShift;
        redraw?.Sum(now);
    }
}
