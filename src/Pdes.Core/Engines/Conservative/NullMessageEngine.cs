using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Transport;

namespace Pdes.Engines.Conservative;

/// <summary>
/// Chandy-Misra-Bryant between ranks: run what the input clocks allow, then promise the neighbours how far
/// this rank has come. Promises ride on event batches, and are null messages only where there are no events.
/// </summary>
/// <remarks>
/// Null messages cross idle time one lookahead at a time. A rank that sees only those calls a meeting, where all
/// clocks jump to the next real event.
/// </remarks>
sealed class NullMessageEngine(RankKernel kernel, IRules rules, Figures figures) : ConservativeEngine(kernel, rules, figures)
{
    const int MaxPatience = 1 << 12;

    // Promising in mid-window keeps neighbours busy, but costs a message to each of them.
    readonly int eventsPerPromise = 384 * Math.Max(1, kernel.Channels.Receivers.Length);
    int patience = 8;

    protected override void Advance(long goal, Slice slice)
    {
        Span<long> least = stackalloc long[4];
        for (bool toldOfFinish = false; ; toldOfFinish = HasFinished(goal))
        {
            bool crawled = RunUntilMeeting(goal, slice, toldOfFinish);
            Channels.DrainAll(Kernel);
            (least[0], least[1], least[2], least[3]) = (Kernel.NextTime, Kernel.End, slice.IsOver ? 0 : 1, Rules.EarliestOwnOutput(Channels.SafeTime));
            Transport.Reduce(Reduction.Min, least);
            Figures[Figure.Meetings]++;

            if (crawled) patience = least[0] > Channels.SafeTime ? Math.Max(1, patience / 2) : Math.Min(MaxPatience, patience * 2);
            Channels.SkipTo(least[3]);
            Kernel.EndBy(least[1]);
            if (least[0] >= Math.Min(goal, Kernel.End) || least[2] == 0) return;
        }
    }

    /// <summary>The earliest time at which this rank may still run an event.</summary>
    long Clock => Math.Min(Kernel.NextTime, Channels.SafeTime);

    bool HasFinished(long goal) => Clock >= Math.Min(goal, Kernel.End);

    /// <summary>Returns true if the reason for meeting is that only null messages were moving.</summary>
    bool RunUntilMeeting(long goal, Slice slice, bool toldOfFinish)
    {
        var backoff = new Backoff(Transport);
        for (int idlePromises = 0; idlePromises <= patience;)
        {
            Channels.Receive(Kernel);
            bool worked = Rules.Execute(Channels.SafeTime, goal, eventsPerPromise) > 0;
            bool promised = false;
            foreach (int rank in Channels.Receivers) promised |= Channels.Promise(Kernel, rank, Math.Min(Rules.EarliestOutput(rank, Channels.SafeTime), goal));
            if (Channels.DrainRequested || slice.IsOver || (!toldOfFinish && HasFinished(goal))) return false;

            if (worked) idlePromises = 0;
            else if (promised) idlePromises++;
            if (worked || promised) backoff.Reset();
            else backoff.Wait();
        }

        return true;
    }
}
