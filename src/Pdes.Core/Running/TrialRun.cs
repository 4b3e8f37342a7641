using System.Diagnostics;
using Pdes.Engines.Conservative;

namespace Pdes.Running;

/// <summary>Runs a model's first few thousand events on each rank alone to see how dense and costly they are.</summary>
sealed class TrialRun(RankKernel kernel)
{
    const int Rounds = 24, EventsPerRound = 250;
    const double LopsidedShare = 0.7;
    const double MostBytesToTryAlone = 16e6;

    // Until a run on several ranks has shown it.
    const double GuessedCutShare = 0.2;

    // Reductions carry whole numbers, so rates are scaled up by this.
    const double Resolution = 1e12;

    static readonly TimeSpan LongestRound = TimeSpan.FromMilliseconds(20);

    readonly LookaheadRules rules = new(kernel);
    readonly List<int> eventNanoseconds = [];
    long lookaheadsSeen;
    double inverseLookaheads;

    /// <summary>Collective.</summary>
    public static Trial Make(Placement placement, ITransport world)
    {
        RankLinks links = placement.LinksOf(world);
        long began = Stopwatch.GetTimestamp();
        using RankKernel kernel = placement.CreateKernel(world);
        long setUp = TimeSheet.NanosecondsIn(Stopwatch.GetTimestamp() - began);
        kernel.CutOff();
        kernel.Start();

        // A rank that begins by resting would otherwise hold the others up with this when its turn comes.
        kernel.Compile();
        return new TrialRun(kernel).Judge(placement, links, setUp, world);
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
            for (int round = 0; round < Rounds; round++) RunRound(kernel);
            if (IsOver(kernel)) events = kernel.Executed;
        }

        events = world.FromRoot(events);
        return events == Unknown ? null : events;
    }

    /// <summary>Returns the events run. Costly ones cut it short, as a trial cannot be stopped.</summary>
    static int RunRound(RankKernel kernel)
    {
        long began = Stopwatch.GetTimestamp();
        int events = 0;
        while (events < EventsPerRound && Stopwatch.GetElapsedTime(began) < LongestRound)
        {
            int more = kernel.Execute(kernel.End, Math.Min(1 + 3 * events, EventsPerRound - events));
            if (more == 0) break;
            events += more;
        }

        return events;
    }

    static bool IsOver(RankKernel kernel) => kernel.NextTime >= kernel.End;

    Trial Judge(Placement placement, RankLinks links, long setUp, ITransport world)
    {
        long pendingAtStart = kernel.PendingCount;

        // The first third is left out of the rate, as a model may start in a rush or slowly.
        RunRounds(Rounds / 3);
        long from = kernel.Current.Time;
        long executedBefore = kernel.Executed;
        RunRounds(Rounds * 2 / 3);
        bool ranDry = IsOver(kernel);
        if (ranDry || from <= 0) (from, executedBefore) = (0, 0);
        long seen = kernel.Executed - executedBefore;

        // A rank that has run dry was idle for as long as any other went on.
        long promised = PromisedLookahead();
        Progress all = world.Least(new Progress(kernel.Current.Time, ranDry, promised, kernel.Memory.Bytes == 0));
        double span = Math.Max(1, (ranDry ? all.LatestTime : kernel.Current.Time) - from);
        long lookahead = links.LeastLookahead == 0 ? 0 : Math.Max(links.LeastLookahead, all.Lookahead);
        long rate = (long)(Math.Min(seen / span, 1e3) * Resolution);

        // What lies past the events that were seen is unknown, however long the lookahead is.
        long inLookahead = (long)(seen * Math.Min(1, lookahead / span));
        double imminentTicks = span * Conditions.ImminentWithinEvents / Math.Max(1, seen);
        int imminent = kernel.CountPendingWithin((long)Math.Min(imminentTicks, TimeScale.MaxTicks));
        long pending = Math.Max(pendingAtStart, kernel.PendingCount);
        Totals totals = world.Sum(new Totals(rate, inLookahead, pending, imminent));
        long cost = TimeOfEvent();
        Peaks peaks = world.Least(new Peaks(rate, kernel.Channels.Receivers.Length, cost, setUp, Yardstick.Measure()));
        var conditions = new Conditions
        {
            Hosts = world.Hosts.First(placement.Partition.Ranks),
            ProcessCount = kernel.ProcessCount,
            StateBytes = kernel.Blueprint.MeanSlotBytes,
            UsesCollections = !all.HasNoCollections,
            EventNanoseconds = Math.Max(1, peaks.Nanoseconds),
            Slowness = peaks.Yardstick / Yardstick.UsualNanoseconds,
            Lookahead = lookahead,
            EventsInLookahead = totals.InLookahead,
            ImminentEvents = totals.Imminent,
            MostNeighbours = (int)peaks.Neighbours,
            CutShare = GuessedCutShare,
        };
        return new(conditions)
        {
            WholeRunEvents = all.RanDry ? CountWholeRun(placement.Subject, world) : null,
            IsLopsided = peaks.Rate > LopsidedShare * totals.Rate,
            PendingEvents = totals.Pending,
            SetUp = peaks.SetUp,
        };
    }

    void RunRounds(int rounds)
    {
        for (int round = 0; round < rounds; round++)
        {
            long began = Stopwatch.GetTimestamp();
            int events = RunRound(kernel);
            if (events > 0) eventNanoseconds.Add((int)(Stopwatch.GetElapsedTime(began).TotalNanoseconds / events));
            if (IsOver(kernel)) return;
            lookaheadsSeen++;
            inverseLookaheads += 1.0 / Math.Max(1, rules.EarliestOwnOutput(TimeScale.Never) - kernel.NextTime);
        }
    }

    /// <summary>The harmonic mean, as it is the short ones that make many windows.</summary>
    long PromisedLookahead() => lookaheadsSeen == 0 || kernel.Channels.OutputLookahead == TimeScale.Never
        ? kernel.Channels.OutputLookahead
        : (long)Math.Min(lookaheadsSeen / inverseLookaheads, TimeScale.MaxTicks);

    /// <summary>The lower quartile of the rounds, as many may have met the compiler or lost the core.</summary>
    int TimeOfEvent()
    {
        eventNanoseconds.Sort();
        return eventNanoseconds is [] ? 0 : eventNanoseconds[eventNanoseconds.Count / 4];
    }

    readonly record struct Progress(
        Greatest LatestTime, OnAllRanks RanDry, long Lookahead, OnAllRanks HasNoCollections);

    readonly record struct Totals(long Rate, long InLookahead, long Pending, long Imminent);

    readonly record struct Peaks(
        Greatest Rate, Greatest Neighbours, Greatest Nanoseconds, Greatest SetUp, Greatest Yardstick);
}
