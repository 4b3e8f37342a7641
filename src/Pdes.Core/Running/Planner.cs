namespace Pdes.Running;

/// <summary>Finds the protocol for a run, checks that it fits, and has it make the plan.</summary>
static class Planner
{
    /// <summary>Collective.</summary>
    /// <param name="resumed">The form of the checkpoint that the run goes on from; null for a new run.</param>
    public static RunPlan Plan(
        Model model, RunOptions options, ITransport world, StateForm? resumed, IRunObserver? observer)
    {
        // A checkpoint fits only the whole plan, so a resumed run makes that first.
        var subject = new RunSubject(model) { WantsStop = () => observer?.WantsStop == true && resumed is null };
        Protocol? protocol = options.Protocol ?? Claimant(model, resumed);

        // What a trial chooses from asks no more of a run than the sequential protocol does.
        Check(protocol ?? Protocols.Sequential, subject, options, resumed);
        if (protocol is null) return ProtocolChoice.Plan(subject, options, world);

        RunPlan plan = protocol.Plan(subject, options, world);
        if (options.Protocol is null) plan.Reason ??= protocol.Claim(model);
        return plan;
    }

    /// <summary>The protocol that <c>auto</c> takes without a trial; null if there is none.</summary>
    public static Protocol? Claimant(Model model, StateForm? resumed = null) =>
        (resumed is null ? Protocols.Offered : Protocols.Keeping(resumed))
            .FirstOrDefault(protocol => protocol.Claim(model) is not null);

    static void Check(Protocol protocol, RunSubject subject, RunOptions options, StateForm? resumed)
    {
        string asked = options.Protocol?.Name ?? Protocols.Auto;
        new Applicability(subject).Require(protocol, asked);
        if (resumed is not null && resumed != protocol.State)
        {
            IEnumerable<Protocol> fitting = Protocols.Keeping(resumed).Where(other => other.Obstacle(subject) is null);
            throw AgreedFailureException.BadInput(
                $"Protocol {asked} keeps another state than the checkpoint holds. "
                + $"It resumes under {string.Join(", ", fitting)}.");
        }

        if (!protocol.IsExact && options.SampleEvery is not null)
        {
            throw AgreedFailureException.BadInput(
                "--sample-every needs an exact protocol, which follows one path through model time.");
        }
    }
}
