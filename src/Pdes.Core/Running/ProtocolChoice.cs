namespace Pdes.Running;

/// <summary>What <c>auto</c> does for a model of LPs: it runs a trial and takes the first protocol that pays.</summary>
static class ProtocolChoice
{
    // A model with fewer LPs a rank is not worth waiting for, and one with fewer events for each LP is mostly dormant.
    const int FewestLpsToWaitFor = 256;
    const double EventsPerDormantLp = 0.25;

    // A window takes about as long as moving so many LPs does.
    const int LpsMovedPerWindow = 100;
    const double CutShareIgnored = 0.01;

    /// <summary>Collective.</summary>
    public static RunPlan Plan(RunSubject subject, RunOptions options, ITransport world)
    {
        Footprint.RefuseIfTooLarge(subject.Blueprint, world.Size, world);
        if (world.Size == 1) return Alone("there is one rank");

        // Ranks that share a core only get in each other's way.
        int usableHere = world.RanksOnHost == world.Size ? Math.Min(world.Size, world.Cores) : world.Size;
        long usable = world.Least<long>(usableHere);
        int ranks = (int)Math.Min(usable, subject.Blueprint.ProcessCount);
        if (ranks <= 1) return Alone(usable == 1 ? "there is one core" : "the model is too small to share");

        var placement = Placement.Of(subject, options.Partition, ranks);
        Trial trial = TrialRun.Make(placement, world);
        if (trial.WholeRunEvents is { } events)
            return Alone(events == 1 ? "the run is over after one event" : $"the run is over after {events} events");
        if (trial.IsLopsided) return AloneForNow("in a trial most of the events fell to one rank");

        string lastObjection = "no protocol would gain from more ranks";
        foreach (LpProtocol protocol in Protocols.Offered.OfType<LpProtocol>())
        {
            if (protocol.Consider(trial) is not { } opinion) continue;
            string limit = ranks == usable ? "cores" : "LPs";
            string on = ranks < world.Size ? $", on {ranks} ranks as there are {ranks} {limit}" : "";
            if (opinion.Pays) return Because(opinion.Reason + on, protocol.Plan(placement, options, world));
            lastObjection = opinion.Reason;
        }

        return AloneForNow(lastObjection);

        RunPlan Alone(string reason) => Because(
            reason, Protocols.Sequential.Plan(Placement.Of(subject, options.Partition, ranks: 1), options, world));

        RunPlan AloneForNow(string reason) => PlanForGrowth(reason, placement, trial, options, world) ?? Alone(reason);
    }

    /// <summary>Collective. Null unless the model may come to gain from more ranks, and can then have them.</summary>
    static RunPlan? PlanForGrowth(string reason, Placement placement, Trial trial, RunOptions options, ITransport world)
    {
        bool mayChange = trial.IsLopsided || trial.PendingEvents < EventsPerDormantLp * trial.ProcessCount;
        if (!mayChange || trial.ProcessCount < FewestLpsToWaitFor * trial.Ranks) return null;
        LpProtocol? patient =
            Protocols.Offered.OfType<LpProtocol>().FirstOrDefault(one => one.DensityToPay(trial) is not null);
        if (patient is null) return null;

        double mostWindows = 1 + (double)placement.Subject.Model.Settings.End / trial.LeastLookahead;
        if (mostWindows * LpsMovedPerWindow < trial.ProcessCount)
        {
            RunPlan shared = patient.Plan(options.Partition is null ? DealtOut(placement) : placement, options, world);
            return Because($"{reason}, but the whole run has too few windows to cost what a later move would", shared);
        }

        if (placement.Subject.Blueprint.Pins.Count > 0) return null;
        LpPlan gathered = patient.Plan(placement, options, world, patient.DensityToPay(trial));
        if (!gathered.Moves) return null;
        return Because($"{reason}, so the LPs stay on one until more is going on", gathered);
    }

    /// <summary>Nothing tells where the load will be, so the LPs are dealt out, unless that cuts more.</summary>
    static Placement DealtOut(Placement placement)
    {
        var dealt = Placement.Of(placement.Subject, PartitionKind.RoundRobin, placement.Partition.Ranks);
        (PartitionQuality before, PartitionQuality after) = (placement.Quality, dealt.Quality);
        bool cutsNoMore = after.CutShare <= before.CutShare + CutShareIgnored
            && (after.LeastLookahead ?? TimeScale.Never) >= (before.LeastLookahead ?? TimeScale.Never);
        return cutsNoMore ? dealt : placement;
    }

    static RunPlan Because(string reason, RunPlan plan)
    {
        plan.Reason = reason;
        return plan;
    }
}
