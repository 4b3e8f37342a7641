namespace Pdes.Running;

/// <summary>Which protocols can run a model.</summary>
sealed class Applicability(RunSubject subject)
{
    public Applicability(Model model) : this(new RunSubject(model))
    {
    }

    /// <summary>Those that give the one answer that the model has; none if it has no end in model time.</summary>
    public IEnumerable<Protocol> ExactProtocols =>
        Usable.Where(protocol => protocol.IsExact || protocol.Claim(subject.Model) is not null);

    IEnumerable<Protocol> Usable => Protocols.Offered.Where(protocol => protocol.Obstacle(subject) is null);

    /// <summary>Throws if a protocol cannot run the model, and says which can.</summary>
    /// <param name="asked">The name by which the user asked for it.</param>
    public void Require(Protocol protocol, string asked)
    {
        if (protocol.Obstacle(subject) is not { } obstacle) return;
        string usable = string.Join(", ", Usable);
        throw AgreedFailureException.BadInput($"Protocol {asked} {obstacle}. This model runs under {usable}.");
    }
}
