using Pdes.Contract;
using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>What <c>auto</c> does for a model of LPs: it runs a trial and takes the first protocol that pays.</summary>
static class ProtocolChoice
{
    /// <summary>Collective.</summary>
    public static RunPlan Plan(RunSubject subject, PartitionKind? partition, ITransport world)
    {
        Footprint.RefuseIfTooLarge(subject.Blueprint.ExpectedBytes, world.Size, world);
        if (world.Size == 1) return Alone("there is one rank");

        // Ranks that share a core only get in each other's way.
        int usableHere = world.RanksOnHost == world.Size ? Math.Min(world.Size, world.Cores) : world.Size;
        long usable = world.Least<long>(usableHere);
        int ranks = (int)Math.Min(usable, subject.Blueprint.ProcessCount);
        if (ranks <= 1) return Alone(usable == 1 ? "there is one core" : "the model is too small to share");

        var placement = Placement.Of(subject, partition, ranks);
        Trial trial = TrialRun.Make(placement, world);
        if (trial.IsLopsided) return Alone("most of the events fall to one rank");

        string lastObjection = "no protocol would gain from more ranks";
        foreach (LpProtocol protocol in Protocols.Offered.OfType<LpProtocol>())
        {
            if (protocol.Consider(trial) is not { } opinion) continue;
            string on = ranks < world.Size ? $", on {ranks} ranks as there are {ranks} cores" : "";
            if (opinion.Pays) return Because(opinion.Reason + on, protocol.Plan(placement, world));
            lastObjection = opinion.Reason;
        }

        return Alone(lastObjection);

        RunPlan Alone(string reason) =>
            Because(reason, Protocols.Sequential.Plan(Placement.Of(subject, partition, ranks: 1), world));
    }

    static RunPlan Because(string reason, RunPlan plan)
    {
        plan.Reason = reason;
        return plan;
    }
}
