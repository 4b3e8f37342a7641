using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Transport;

namespace Pdes.Engines.Conservative;

/// <summary>
/// Ranks agree on the LBTS, the least time stamp that any could still send, and each runs its events before it.
/// The LBTS comes from the next real events, so idle time is skipped.
/// </summary>
sealed class WindowEngine(RankKernel kernel, IRules rules, Figures figures) : ConservativeEngine(kernel, rules, figures)
{
    const int EventsPerPoll = 2048;

    long lbts;

    protected override void Advance(long goal, Slice slice)
    {
        Span<long> least = stackalloc long[4];
        while (true)
        {
            while (Rules.Execute(lbts, goal, EventsPerPoll) == EventsPerPoll && !slice.IsOver) Channels.Receive(Kernel);

            // Messages in transit would escape the reduction, so they are delivered first.
            Channels.Drain(Kernel);
            (least[0], least[1], least[2], least[3]) = (Kernel.NextTime, Rules.EarliestOwnOutput(lbts), Kernel.End, slice.IsOver ? 0 : 1);
            Transport.Reduce(Reduction.Min, least);
            Figures[Figure.Windows]++;

            lbts = Math.Max(lbts, least[1]);
            Kernel.EndBy(least[2]);
            if (least[0] >= Math.Min(goal, Kernel.End) || least[3] == 0) return;
        }
    }
}
