namespace Pdes.Contract;

/// <summary>
/// Now and then, while imbalance and messages cost enough, has rank 0 cut the model anew by the events that have been
/// sampled. An attempt that finds nothing better, or a move that does not help, lengthens the time until the next.
/// </summary>
sealed class TrafficBalancer(ITransport transport)
{
    const int SamplesOfAllRanks = 1 << 15, FewestSamplesOfRank = 1 << 9;

    // As a share of the wall time.
    const double LossWorthAnAttempt = 0.04;

    const double LossLeftByGoodMove = 0.8, TimeTrustedPerTimeWatched = 2, LossPerLeastGain = 1.25;

    // In nanoseconds. The first attempt also has to load its code.
    const long LeastTimeToAttempt = 60_000_000, CostOfFirstAttempt = 10_000_000, CostPerItem = 500;
    const int LossPerCost = 3, MostDoublings = 7;

    Watched watched;
    int failures;
    bool hasAttempted;
    double? lossBeforeMove;

    public static void KeepSampling(Situation now)
    {
        int ranks = now.Arrangement.Ranks;
        if (ranks > 1) now.Kernel.Traffic ??= new(Math.Max(FewestSamplesOfRank, SamplesOfAllRanks / ranks / 2 * 2));
    }

    /// <summary>The LPs have moved.</summary>
    public void Reset() => watched = default;

    /// <summary>Collective. Null to stay.</summary>
    public Partition? Judge(Situation now, Period period)
    {
        Blueprint blueprint = now.Kernel.Blueprint;
        HostMap hosts = transport.Hosts.First(now.Arrangement.Ranks);
        double crossing = hosts.Count > 1 ? MessageCosts.EventBetweenHosts : MessageCosts.EventWithinHost;
        watched = new(
            watched.Wall + period.Wall,
            watched.Loss + period.Delay + crossing * period.RemoteEvents / hosts.Ranks,
            watched.OwnWork + period.OwnWork,
            watched.OwnEvents + period.OwnEvents);

        long items = blueprint.Links.Count + Math.Min(blueprint.ProcessCount, 1 << 16) + SamplesOfAllRanks / 4;
        long cost = CostPerItem * items + (hasAttempted ? 0 : CostOfFirstAttempt);
        if (watched.Wall < LeastTimeToAttempt << failures || watched.Loss < LossPerCost * cost << failures) return null;

        double loss = watched.Loss / watched.Wall;
        bool wasInVain = loss > LossLeftByGoodMove * lossBeforeMove;
        lossBeforeMove = null;

        // Traffic is trusted to last only a few times as long as it has been watched, so a costly move needs longer.
        double leastGain = 2 * period.MoveCost / Math.Min(period.WallLeft, TimeTrustedPerTimeWatched * watched.Wall);
        if (!wasInVain && loss > LossWorthAnAttempt && loss < LossPerLeastGain * leastGain) return null;
        Partition? better = null;
        if (wasInVain)
        {
            failures = Math.Min(failures + 2, MostDoublings);
        }
        else if (loss > LossWorthAnAttempt && loss * period.WallLeft > LossPerCost * cost)
        {
            better = Attempt(now, hosts, period.EventNanoseconds, leastGain);
            failures = better is null ? Math.Min(failures + 1, MostDoublings) : failures / 2;
            lossBeforeMove = better is null ? null : loss;
            hasAttempted = true;
        }

        Reset();
        now.Kernel.Traffic = null;
        KeepSampling(now);
        return better;
    }

    Partition? Attempt(Situation now, HostMap hosts, double eventNanoseconds, double leastGain)
    {
        RankKernel kernel = now.Kernel;
        TrafficSample sample = kernel.Traffic!;
        var own = new RankTraffic(
            sample.Deliveries(kernel.Partition, kernel.Rank), sample.Spacing, watched.OwnWork, watched.OwnEvents);
        byte[][] gathered = transport.Gather(own.Pack());
        int[] found = [];
        if (transport.Rank == 0)
        {
            var survey = new TrafficSurvey(Array.ConvertAll(gathered, RankTraffic.Unpack), hosts, eventNanoseconds);
            found = survey.BetterRanksOfPieces(now, leastGain) ?? [];
        }

        byte[] told = transport.Broadcast([.. MemoryMarshal.AsBytes<int>(found)]);
        return told.Length == 0 ? null : TrafficSurvey.PartitionOf([.. MemoryMarshal.Cast<byte, int>(told)], now);
    }

    /// <summary>What has been seen since the last attempt, in nanoseconds and events.</summary>
    readonly record struct Watched(long Wall, double Loss, long OwnWork, long OwnEvents);
}
