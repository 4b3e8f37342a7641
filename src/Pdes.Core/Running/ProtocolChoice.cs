namespace Pdes.Running;

/// <summary>
/// What <c>auto</c> does for a model of LPs. It starts with the protocol that a trial favours, and leaves a
/// <see cref="ProtocolWatch"/> to change that as the run goes on.
/// </summary>
sealed class ProtocolChoice(RunSubject subject, RunOptions options, ITransport world)
{
    // A model with fewer events for each LP is mostly dormant.
    const double EventsPerDormantLp = 0.25;

    // With fewer LPs a rank, a quiet start says enough.
    const int FewestLpsToHopeFor = 64;

    const double CutShareIgnored = 0.01;

    static readonly LpProtocol[] Candidates = [.. Protocols.Offered.OfType<LpProtocol>()];

    Blueprint Blueprint => subject.Blueprint;

    /// <summary>Collective.</summary>
    public static RunPlan Plan(RunSubject subject, RunOptions options, ITransport world)
    {
        Footprint.RefuseIfTooLarge(subject.Blueprint, world.Size, world);
        return new ProtocolChoice(subject, options, LpProtocol.InOrderOfHosts(world, subject.Blueprint)).Plan();
    }

    /// <summary>The quickest protocol, or null if none would pay, with its reason or the last one's.</summary>
    static (LpProtocol? Protocol, string Reason) Favourite(Conditions conditions)
    {
        (LpProtocol? Protocol, string Reason) favourite = (null, "no protocol would gain from more ranks");
        double quickest = double.PositiveInfinity;
        foreach (LpProtocol protocol in Candidates)
        {
            if (protocol.Consider(conditions) is not (var time, var reason)) continue;
            if (conditions.WouldPay(time) && time < quickest)
            {
                favourite = (protocol, reason);
                quickest = time;
            }

            if (favourite.Protocol is null) favourite.Reason = reason;
        }

        return favourite;
    }

    LpPlan Plan()
    {
        if (world.Size == 1) return Alone("there is one rank");

        // Ranks that share a core only get in each other's way.
        int usableHere = world.Hosts.Count == 1 ? Math.Min(world.Size, world.Cores) : world.Size;
        long usable = world.Least<long>(usableHere);
        int ranks = (int)Math.Min(usable, Blueprint.ProcessCount);
        if (ranks <= 1) return Alone(usable == 1 ? "there is one core" : "the model is too small to share");

        Placement spread = PlacementOn(ranks);
        Trial trial = TrialRun.Make(spread, world);
        if (trial.WholeRunEvents is { } events)
            return Alone(events == 1 ? "the run is over after one event" : $"the run is over after {events} events");

        Start start = StartAfter(trial, spread);
        string limit = ranks == usable ? "cores" : "LPs";
        string on = start.Ranks > 1 && ranks < world.Size ? $", on {ranks} ranks as there are {ranks} {limit}" : "";
        LpPlan? watched = Watched(start, spread, trial.Conditions);
        LpPlan plan = watched ?? start.Protocol.Plan(start.Placement, options, world);
        string later = watched is not null && start.Ranks == 1 ? ". More ranks will join in if that comes to pay" : "";
        plan.Reason = start.Reason + on + later;
        return plan;
    }

    Placement PlacementOn(int ranks) => Placement.Of(subject, options.Partition, world.Hosts.First(ranks));

    LpPlan Alone(string reason)
    {
        LpPlan plan = Protocols.Sequential.Plan(PlacementOn(ranks: 1), options, world);
        plan.Reason = reason;
        return plan;
    }

    Start StartAfter(Trial trial, Placement spread)
    {
        Conditions conditions = trial.Conditions;
        (LpProtocol? favourite, string grounds) = Favourite(conditions);
        string reason = $"in a trial {(trial.IsLopsided ? "most of the events fell to one rank" : grounds)}";
        if (favourite is not null && !trial.IsLopsided) return new(favourite, spread, reason);

        LpProtocol? onceBusy = Favourite(conditions with { EventsInLookahead = 1e6, ImminentEvents = 0 }).Protocol;
        if (onceBusy is null || !SpreadingRisksLittle(trial))
            return new(Protocols.Sequential, PlacementOn(ranks: 1), reason);

        bool isDormant = trial.IsLopsided || trial.PendingEvents < EventsPerDormantLp * conditions.ProcessCount;
        return new(
            onceBusy,
            isDormant && options.Partition is null ? DealtOut(spread) : spread,
            $"{reason}, but the whole run has too few windows to cost what a later move would");
    }

    /// <summary>Whether keeping in step through the whole run would cost less than to spread the LPs later.</summary>
    bool SpreadingRisksLittle(Trial trial)
    {
        Conditions conditions = trial.Conditions;
        if (conditions.ProcessCount < FewestLpsToHopeFor * conditions.Ranks) return false;
        double mostWindows = 1 + (double)subject.Model.Settings.End / conditions.Lookahead;
        double window = conditions.SendingTo(conditions.Neighbours) + conditions.Meeting;
        long move = trial.SetUp + Steward.CostOfMove(conditions.ProcessCount + trial.PendingEvents, Blueprint, true);
        return mostWindows * window < move;
    }

    /// <summary>Nothing tells where the load will be, so the LPs are dealt out, unless that cuts more.</summary>
    Placement DealtOut(Placement placement)
    {
        var dealt = Placement.Of(subject, PartitionKind.RoundRobin, world.Hosts.First(placement.Partition.Ranks));
        (PartitionQuality before, PartitionQuality after) = (placement.Quality, dealt.Quality);
        bool cutsNoMore = after.CutShare <= before.CutShare + CutShareIgnored
            && (after.LeastLookahead ?? TimeScale.Never) >= (before.LeastLookahead ?? TimeScale.Never);
        return cutsNoMore ? dealt : placement;
    }

    /// <summary>Collective. Null if the LPs may not move, or if ranks share cores, so that times say little.</summary>
    LpPlan? Watched(Start start, Placement spread, Conditions conditions)
    {
        int ranks = spread.Partition.Ranks;
        ITransport taking = world.First(ranks);
        bool isCrowded = !world.Least<OnAllRanks>(!taking.IsCrowded);
        HostMap[] teams = [.. TeamSizes(ranks).Select(world.Hosts.First)];
        if (!options.Rebalances || isCrowded || !Array.Exists(teams, team => team.Ranks == start.Ranks)) return null;

        Partition Place(HostMap team) => (team.Ranks == ranks ? spread : PlacementOn(team.Ranks)).Partition;
        var watch = new ProtocolWatch(taking, Candidates, teams, conditions, Place);
        return new(start.Protocol, start.Placement, taking)
        {
            Arranger = options.Arranger ?? (() => new Steward(taking, watch)),
            LeastLookahead = LpPlan.LeastLookaheadAfter(spread.LinksOf(world)),
        };
    }

    /// <summary>
    /// Collective. The powers of two, the first host's ranks and all, as far as they have the memory.
    /// </summary>
    List<int> TeamSizes(int ranks)
    {
        List<int> sizes = [Math.Min(ranks, world.Hosts.RanksOn(0).Length), ranks];
        for (int size = 1; size < ranks; size *= 2) sizes.Add(size);
        return [.. sizes.Distinct().Order().Where(size => Footprint.LeavesRoomToMove(Blueprint, size, world))];
    }

    sealed record Start(LpProtocol Protocol, Placement Placement, string Reason)
    {
        public int Ranks => Placement.Partition.Ranks;
    }
}
