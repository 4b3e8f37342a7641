namespace Pdes.Engines.Conservative;

/// <summary>Null messages whose promise to each rank comes from just the LPs that send to it.</summary>
sealed class LookaheadEitProtocol() : LpProtocol("lookahead-eit")
{
    public override string? Obstacle(RunSubject subject)
    {
        if (base.Obstacle(subject) is { } general) return general;
        Type ability = typeof(ILookaheadProcess<>);
        if (subject.Blueprint.With(ability).Any()) return null;
        string lacking = subject.Blueprint.FirstWithout(ability) ?? "the model";
        return $"needs LPs that predict their output, and {lacking} does not";
    }

    public override KernelEngine CreateEngine(RankKernel kernel) =>
        new NullMessageEngine(kernel, new LookaheadRules(kernel, byReceiver: true));

    public override string Overheads(Figures figures, Findings? findings) =>
        NullMessageProtocol.NullMessagesIn(figures);
}
