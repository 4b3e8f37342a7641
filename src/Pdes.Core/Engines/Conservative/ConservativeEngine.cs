using MessagePack;
using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Running;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Engines.Conservative;

/// <summary>
/// What the protocols that never undo an event share. Each step has a goal in model time, sized to a
/// fixed amount of work, so that a rank with no inputs cannot run far ahead and flood the others.
/// </summary>
abstract class ConservativeEngine(RankKernel kernel, IRules rules, Figures figures) : IEngine
{
    const long EventsPerStep = 1 << 18;

    long floor, lead = 1;

    public Notices Notices => kernel.Notices;

    protected Figures Figures => figures;

    protected IRules Rules => rules;

    protected RankKernel Kernel => kernel;

    protected Channels Channels => kernel.Channels;

    protected ITransport Transport => kernel.Channels.Transport;

    public void Load(ChunkKind kind, ref MessagePackReader reader) => kernel.Load(kind, ref reader);

    public IEnumerable<byte[]> Save() => kernel.Save();

    public void Start(long? resumedAt)
    {
        if (resumedAt is null) kernel.Start();
        Channels.Drain(kernel);
    }

    public Frontier Step(long until)
    {
        long executedBefore = kernel.Executed, goal = Math.Min(until, TimeScale.Add(floor, lead));
        Advance(goal, Slice.Begin());

        Span<long> least = [kernel.NextTime, kernel.End, -(kernel.Clock + 1), executedBefore - kernel.Executed];
        Transport.Reduce(Reduction.Min, least);
        var frontier = new Frontier(Floor: least[0], End: least[1], Reached: -least[2]);
        kernel.EndBy(frontier.End);
        lead = NextLead(frontier.Floor < goal ? frontier.Floor - floor : null, busiest: -least[3]);
        floor = frontier.Floor;
        rules.Settle(floor);
        return frontier;
    }

    // Every step leaves such a state.
    public void Settle(long time)
    {
    }

    public Ledger Peek(long time) => kernel.Peek(time);

    public virtual RankTotals Finish(long time) => kernel.Finish(time, Figures);

    public void Dispose() => kernel.Dispose();

    /// <summary>
    /// Collective. Runs the events before <paramref name="goal"/>, or as many as the slice allows, and leaves
    /// no message in transit.
    /// </summary>
    protected abstract void Advance(long goal, Slice slice);

    long NextLead(long? madeBeforeSliceEnded, long busiest) => Math.Max(1, madeBeforeSliceEnded ?? busiest switch
    {
        < EventsPerStep / 16 => Math.Min(lead, TimeScale.MaxTicks / 8) * 8,
        < EventsPerStep / 2 => Math.Min(lead, TimeScale.MaxTicks / 2) * 2,
        > EventsPerStep * 2 => lead / 2,
        _ => lead,
    });
}
