using System.Diagnostics;

namespace Pdes.Contract;

/// <summary>
/// Evens out the measured work. It asks for a move once one rank has held the others up for several periods in a row,
/// and for more than a move costs. A move that does not help doubles its patience.
/// </summary>
/// <remarks>
/// It takes a rank's time to belong to its LPs. Where the host is what is slow, that moves too few of them, and the
/// next move makes up for it.
/// </remarks>
sealed class LoadBalancer(ITransport transport) : IBalancer
{
    const long LeastPeriod = 20_000_000;

    // As shares of the wall time: what a rank may hold the others up, and what is too much to be chance.
    const double Tolerated = 0.05, Glaring = 0.2;
    const int PeriodsToBeSure = 6, PeriodsIfGlaring = 2, MostPatience = 1 << 10;

    // A host's speed wavers for seconds on end, so a mild delay must have lost so many times what a move costs: more
    // while the load may still be even.
    const int MildLossPerCostAtFirst = 10, MildLossPerCost = 2;

    // The periods after a move in which another may make up for what it left.
    const int PeriodsToCorrect = 10;

    // A guess at the cost of a move in nanoseconds, until one has been timed without the compiler's share.
    const long FixedCost = 500_000, CompilerCost = 60_000_000, CostPerItem = 300, CostPerLink = 40;

    // As shares of all LPs, and of all expected messages.
    const double MostBusyShareForStripes = 0.6, MoreTrafficCut = 0.1;

    readonly WorkMeter meter = new(transport);
    uint[]? sentBefore;
    long? timedCost;
    long askedAt;
    int moves;
    int patience = 1;
    int correctingPeriodsLeft;

    // How long this rank has held the others up without a break.
    long periodsLate;
    long timeLost;

    // The share of the time that was being lost before the last move, until the next period has been seen.
    double? lossBeforeMove;

    public Partition? Review(RankKernel kernel, long doneBefore) =>
        Measure(kernel, doneBefore) is { } period ? Judge(kernel, doneBefore, period) : null;

    /// <summary>Collective. Null until a period is over.</summary>
    public Period? Measure(RankKernel kernel, long doneBefore) => meter.TryEndPeriod(kernel, doneBefore, LeastPeriod);

    /// <summary>Collective.</summary>
    public Partition? Judge(RankKernel kernel, long doneBefore, Period period)
    {
        Worst worst = CompareRanks(kernel, period);
        double loss = (double)worst.Delay / period.Wall;
        LearnFromLastMove(loss);
        bool isUrgent = loss > Glaring || correctingPeriodsLeft > 0;
        correctingPeriodsLeft = Math.Max(0, correctingPeriodsLeft - 1);

        long lossToRepay = LossToRepay(worst.Cost, isUrgent);
        double wallLeft = (double)period.Wall * (kernel.End - doneBefore) / Math.Max(1, period.Ticks);
        bool pays = Math.Min(worst.TimeLost, loss * wallLeft) > lossToRepay;
        if (sentBefore is not null && pays && IsSure(worst, isUrgent))
        {
            lossBeforeMove = loss;
            correctingPeriodsLeft = loss > Glaring ? PeriodsToCorrect : 0;
            return Ask(Evened(kernel, new LoadProfile(kernel, sentBefore), period));
        }

        // The counts take a pass over the LPs, so they are read only when a move is near.
        bool isNear = worst.TimeLost + 2 * worst.Delay > lossToRepay && worst.PeriodsLate > 0;
        sentBefore = isNear ? LoadProfile.SentSoFar(kernel) : null;
        return null;
    }

    /// <summary>Collective. What a move would take now, in nanoseconds.</summary>
    public long CostOfMove(RankKernel kernel) => transport.Least<Greatest>(OwnCost(kernel));

    /// <summary>Begins to time a move.</summary>
    public Partition Ask(Partition wanted)
    {
        askedAt = Stopwatch.GetTimestamp();
        return wanted;
    }

    public void Moved()
    {
        moves++;
        if (moves > 1) timedCost = (long)Stopwatch.GetElapsedTime(askedAt).TotalNanoseconds;
        meter.Reset();
        sentBefore = null;
        periodsLate = 0;
        timeLost = 0;
    }

    /// <summary>Collective. Enters this rank's delay in the period, and returns the worst of all ranks.</summary>
    Worst CompareRanks(RankKernel kernel, Period period)
    {
        long delay = period.Own - period.Mean;
        bool isLate = delay > Tolerated * period.Wall;
        periodsLate = isLate ? periodsLate + 1 : 0;
        timeLost = isLate ? timeLost + delay : 0;
        return transport.Least(new Worst(delay, periodsLate, timeLost, OwnCost(kernel)));
    }

    bool IsSure(Worst worst, bool isUrgent) =>
        worst.PeriodsLate >= (isUrgent ? PeriodsIfGlaring : PeriodsToBeSure) * patience;

    long LossToRepay(long cost, bool isUrgent)
    {
        int mildLossPerCost = moves == 0 ? MildLossPerCostAtFirst : MildLossPerCost;
        return (isUrgent ? 1 : mildLossPerCost) * patience * cost;
    }

    /// <summary>Collective.</summary>
    Partition Evened(RankKernel kernel, LoadProfile profile, Period period) =>
        Striped(kernel, profile.BusyCount(transport), period)
        ?? kernel.Partition.Recut(profile.EvenCuts(period.Own, transport));

    /// <summary>
    /// Collective. Null unless the load lies on a part of the LPs, and stripes would not cut much more traffic.
    /// </summary>
    Partition? Striped(RankKernel kernel, double busyCount, Period period)
    {
        if (busyCount > MostBusyShareForStripes * kernel.ProcessCount) return null;
        if (Stripes.For(kernel.ProcessCount, busyCount, Speeds(period)) is not { } striped) return null;
        return CutShare(striped) <= CutShare(kernel.Partition) + MoreTrafficCut ? striped : null;

        double CutShare(Partition partition) => PartitionQuality.Of(default, partition, kernel.Blueprint).CutShare;
    }

    /// <summary>Collective. Against the mean. A rank that had little to do has not shown its own.</summary>
    double[] Speeds(Period period)
    {
        const double Unit = 1000;
        double eventsShare = (double)period.OwnEvents * transport.Size / period.Events;
        double workShare = (double)period.Own / Math.Max(1, period.Mean);
        long[] speeds = new long[transport.Size];
        speeds[transport.Rank] = (long)(Unit * (eventsShare > 0.5 && workShare > 0.1 ? eventsShare / workShare : 1));
        transport.Reduce(Reduction.Sum, speeds);
        return Array.ConvertAll(speeds, speed => speed / Unit);
    }

    long OwnCost(RankKernel kernel)
    {
        long items = kernel.LocalCount + kernel.PendingCount;
        long guess = FixedCost + CostPerItem * items + CostPerLink * kernel.Blueprint.Links.Count;
        return timedCost ?? guess + (moves == 0 ? CompilerCost : 0);
    }

    void LearnFromLastMove(double loss)
    {
        if (lossBeforeMove is not { } before) return;
        bool hasHelped = loss < 0.8 * before;
        patience = Math.Clamp(hasHelped ? patience / 2 : patience * 2, 1, MostPatience);
        lossBeforeMove = null;
    }

    readonly record struct Worst(Greatest Delay, Greatest PeriodsLate, Greatest TimeLost, Greatest Cost);
}
