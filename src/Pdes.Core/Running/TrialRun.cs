using System.Diagnostics;
using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>Runs a model's first few thousand events on each rank alone to see how dense and costly they are.</summary>
static class TrialRun
{
    const int Rounds = 24, EventsPerRound = 250;
    const double LopsidedShare = 0.7;

    // Reductions carry whole numbers, so rates are scaled up by this.
    const double Resolution = 1e12;

    /// <summary>Collective.</summary>
    public static Trial Make(Placement placement, ITransport world)
    {
        RunSubject subject = placement.Subject;
        RankLinks links = placement.LinksOf(world);
        using RankKernel kernel = subject.Blueprint.CreateKernel(subject.Model, placement.Partition, links, world);
        kernel.CutOff();
        kernel.Start();
        long pendingAtStart = kernel.PendingCount;

        // The first third is left out of the rate, as a model may start in a rush or slowly.
        double nanoseconds = RunRounds(kernel, Rounds / 3);
        long from = kernel.NextTime == TimeScale.Never ? 0 : kernel.Current.Time;
        long executedBefore = from == 0 ? 0 : kernel.Executed;
        nanoseconds = Math.Min(nanoseconds, RunRounds(kernel, Rounds * 2 / 3));
        double eventsPerTick = (double)(kernel.Executed - executedBefore) / Math.Max(1, kernel.Current.Time - from);

        long rate = (long)(Math.Min(eventsPerTick, 1e3) * Resolution);
        long perLookahead = (long)Math.Min(eventsPerTick * links.LeastLookahead, 1e9);
        long cost = kernel.Executed == 0 ? 0 : (long)nanoseconds;
        Totals totals = world.Sum(new Totals(rate, perLookahead, Math.Max(pendingAtStart, kernel.PendingCount)));
        Peaks peaks = world.Least(new Peaks(rate, kernel.Channels.Receivers.Length, cost));
        return new()
        {
            Ranks = placement.Partition.Ranks,
            ProcessCount = kernel.ProcessCount,
            LeastLookahead = links.LeastLookahead,
            EventsPerLookahead = (double)totals.PerLookahead / placement.Partition.Ranks,
            IsLopsided = peaks.Rate > LopsidedShare * totals.Rate,
            PendingEvents = totals.Pending,
            MostNeighbours = peaks.Neighbours,
            EventNanoseconds = peaks.Nanoseconds,
        };
    }

    /// <summary>
    /// Returns the time of an event in the quickest round, as the others may have met the compiler or lost the core.
    /// </summary>
    static double RunRounds(RankKernel kernel, int rounds)
    {
        double least = double.PositiveInfinity;
        for (int round = 0; round < rounds; round++)
        {
            long began = Stopwatch.GetTimestamp();
            int events = kernel.Execute(kernel.End, EventsPerRound);
            if (events > 0) least = Math.Min(least, Stopwatch.GetElapsedTime(began).TotalNanoseconds / events);
        }

        return least;
    }

    readonly record struct Totals(long Rate, long PerLookahead, long Pending);

    readonly record struct Peaks(Greatest Rate, Greatest Neighbours, Greatest Nanoseconds);
}
