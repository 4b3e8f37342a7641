using System.Diagnostics;

namespace Pdes.Running;

/// <summary>Runs a model's first few thousand events on each rank alone to see how dense and costly they are.</summary>
static class TrialRun
{
    const int Rounds = 24, EventsPerRound = 250;
    const double LopsidedShare = 0.7;
    const double MostBytesToTryAlone = 16e6;

    // Reductions carry whole numbers, so rates are scaled up by this.
    const double Resolution = 1e12;

    /// <summary>Collective.</summary>
    public static Trial Make(Placement placement, ITransport world)
    {
        RankLinks links = placement.LinksOf(world);
        using RankKernel kernel = placement.CreateKernel(world);
        kernel.CutOff();
        kernel.Start();
        long pendingAtStart = kernel.PendingCount;

        // The first third is left out of the rate, as a model may start in a rush or slowly.
        double nanoseconds = RunRounds(kernel, Rounds / 3);
        long from = kernel.Current.Time;
        long executedBefore = kernel.Executed;
        nanoseconds = Math.Min(nanoseconds, RunRounds(kernel, Rounds * 2 / 3));
        bool ranDry = IsOver(kernel);
        if (ranDry || from <= 0) (from, executedBefore) = (0, 0);
        long seen = kernel.Executed - executedBefore;

        // A rank that has run dry was idle for as long as any other went on.
        Progress all = world.Least(new Progress(kernel.Current.Time, ranDry));
        long latest = all.LatestTime;
        double span = Math.Max(1, (ranDry ? latest : kernel.Current.Time) - from);
        long rate = (long)(Math.Min(seen / span, 1e3) * Resolution);

        // What lies past the events that were seen is unknown, however long the lookahead is.
        long perLookahead = (long)(seen * Math.Min(1, links.LeastLookahead / span));
        long cost = kernel.Executed == 0 ? 0 : (long)nanoseconds;
        Totals totals = world.Sum(new Totals(rate, perLookahead, Math.Max(pendingAtStart, kernel.PendingCount)));
        Peaks peaks = world.Least(new Peaks(rate, kernel.Channels.Receivers.Length, cost));
        return new()
        {
            Ranks = placement.Partition.Ranks,
            WholeRunEvents = all.RanDry ? CountWholeRun(placement.Subject, world) : null,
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
    /// Collective. Ranks that are cut off may run dry for lack of each other's messages, so rank 0 tries all LPs
    /// together. Null if the run outlasts that too.
    /// </summary>
    static long? CountWholeRun(RunSubject subject, ITransport world)
    {
        const long Unknown = -1;
        if (subject.Blueprint.ExpectedBytes > MostBytesToTryAlone) return null;
        long events = Unknown;
        if (world.Rank == 0)
        {
            using RankKernel kernel = Placement.CreateSoloKernel(subject);
            kernel.CutOff();
            kernel.Start();
            RunRounds(kernel, Rounds);
            if (IsOver(kernel)) events = kernel.Executed;
        }

        events = world.FromRoot(events);
        return events == Unknown ? null : events;
    }

    static bool IsOver(RankKernel kernel) => kernel.NextTime >= kernel.End;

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

    readonly record struct Progress(Greatest LatestTime, OnAllRanks RanDry);

    readonly record struct Totals(long Rate, long PerLookahead, long Pending);

    readonly record struct Peaks(Greatest Rate, Greatest Neighbours, Greatest Nanoseconds);
}
