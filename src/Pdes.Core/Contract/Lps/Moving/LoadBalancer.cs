namespace Pdes.Contract;

/// <summary>
/// Evens out the measured work. It asks for a move once one rank has held the others up for several periods in a row,
/// and for more than a move costs. A move that does not help doubles its patience.
/// </summary>
/// <remarks>
/// It takes a rank's time to belong to its LPs. Where the host is what is slow, that moves too few of them, and the
/// next move makes up for it.
/// </remarks>
sealed class LoadBalancer(ITransport transport)
{
    // As shares of the wall time: what a rank may hold the others up, and what is too much to be chance.
    const double Tolerated = 0.05, Glaring = 0.2;
    const int PeriodsToBeSure = 6, PeriodsIfGlaring = 2, MostPatience = 1 << 10;

    // A host's speed wavers for seconds on end, so a mild delay must have lost so many times what a move costs: more
    // while the load may still be even.
    const int MildLossPerCostAtFirst = 30, MildLossPerCost = 2;

    // The periods after a move in which another may make up for what it left.
    const int PeriodsToCorrect = 10;

    // As shares of all LPs, and of all expected messages.
    const double MostBusyShareForStripes = 0.6, MoreTrafficCut = 0.1;

    uint[]? sentBefore;
    bool hasMoved;
    int patience = 1;
    int correctingPeriodsLeft;

    // How long this rank has held the others up without a break.
    long periodsLate;
    long timeLost;

    // The share of the time that was being lost before the last move, until the next period has been seen.
    double? lossBeforeMove;

    /// <summary>Collective. Null to stay.</summary>
    public Partition? Judge(Situation now, Period period)
    {
        Worst worst = CompareRanks(period);
        double loss = (double)period.Delay / period.Wall;
        LearnFromLastMove(loss);
        bool isUrgent = loss > Glaring || correctingPeriodsLeft > 0;
        correctingPeriodsLeft = Math.Max(0, correctingPeriodsLeft - 1);

        long lossToRepay = LossToRepay(period.MoveCost, isUrgent);
        bool pays = Math.Min(worst.TimeLost, loss * period.WallLeft) > lossToRepay;
        if (sentBefore is not null && pays && IsSure(worst, isUrgent))
        {
            lossBeforeMove = loss;
            correctingPeriodsLeft = loss > Glaring ? PeriodsToCorrect : 0;
            hasMoved = true;
            return Evened(now, new LoadProfile(now.Kernel, sentBefore), period);
        }

        // The counts take a pass over the LPs, so they are read only when a move is near.
        bool isNear = worst.TimeLost + 2 * period.Delay > lossToRepay && worst.PeriodsLate > 0;
        sentBefore = isNear ? LoadProfile.SentSoFar(now.Kernel) : null;
        return null;
    }

    /// <summary>The LPs have moved.</summary>
    public void Reset()
    {
        sentBefore = null;
        periodsLate = 0;
        timeLost = 0;
    }

    /// <summary>Collective. Enters this rank's delay in the period, and returns the worst of all ranks.</summary>
    Worst CompareRanks(Period period)
    {
        long delay = period.OwnWork - period.MeanWork;
        bool isLate = delay > Tolerated * period.Wall;
        periodsLate = isLate ? periodsLate + 1 : 0;
        timeLost = isLate ? timeLost + delay : 0;
        return transport.Least(new Worst(periodsLate, timeLost));
    }

    bool IsSure(Worst worst, bool isUrgent) =>
        worst.PeriodsLate >= (isUrgent ? PeriodsIfGlaring : PeriodsToBeSure) * patience;

    long LossToRepay(long cost, bool isUrgent)
    {
        int mildLossPerCost = hasMoved ? MildLossPerCost : MildLossPerCostAtFirst;
        return (isUrgent ? 1 : mildLossPerCost) * patience * cost;
    }

    /// <summary>Collective.</summary>
    Partition Evened(Situation now, LoadProfile profile, Period period) =>
        Striped(now, profile.BusyCount(transport), period)
        ?? now.Arrangement.Partition.Recut(profile.EvenCuts(period.OwnWork, now.Arrangement.Ranks, transport));

    /// <summary>
    /// Collective. Null unless the load lies on a part of the LPs, and stripes would not cut much more traffic.
    /// </summary>
    Partition? Striped(Situation now, double busyCount, Period period)
    {
        RankKernel kernel = now.Kernel;
        if (busyCount > MostBusyShareForStripes * kernel.ProcessCount) return null;
        double[] speeds = Speeds(period, now.Arrangement.Ranks);
        if (Stripes.For(kernel.ProcessCount, busyCount, speeds) is not { } striped) return null;
        return CutShare(striped) <= CutShare(now.Arrangement.Partition) + MoreTrafficCut ? striped : null;

        double CutShare(Partition partition) => PartitionQuality.Of(default, partition, kernel.Blueprint).CutShare;
    }

    /// <summary>Collective. Against the mean. A rank that had little to do has not shown its own.</summary>
    double[] Speeds(Period period, int ranks)
    {
        const double Unit = 1000;
        double eventsShare = (double)period.OwnEvents * ranks / period.Events;
        double workShare = (double)period.OwnWork / Math.Max(1, period.MeanWork);
        long[] speeds = new long[transport.Size];
        speeds[transport.Rank] = (long)(Unit * (eventsShare > 0.5 && workShare > 0.1 ? eventsShare / workShare : 1));
        transport.Reduce(Reduction.Sum, speeds);
        return Array.ConvertAll(speeds[..ranks], speed => speed / Unit);
    }

    void LearnFromLastMove(double loss)
    {
        if (lossBeforeMove is not { } before) return;
        bool hasHelped = loss < 0.8 * before;
        patience = Math.Clamp(hasHelped ? patience / 2 : patience * 2, 1, MostPatience);
        lossBeforeMove = null;
    }

    readonly record struct Worst(Greatest PeriodsLate, Greatest TimeLost);
}
