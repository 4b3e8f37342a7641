using Pdes.Engines.Conservative;

namespace Pdes.Engines.Lookback;

/// <summary>Chen and Szymanski's three protocols: the lookback rules, under windows or null messages.</summary>
sealed class LookbackProtocol(string name, bool usesNullMessages, bool isHybrid) : LpProtocol(name)
{
    public static Protocol[] Variants =>
    [
        new LookbackProtocol("lookback", usesNullMessages: false, isHybrid: false),
        new LookbackProtocol("lookback-eit", usesNullMessages: true, isHybrid: false),
        new LookbackProtocol("hybrid-lookback", usesNullMessages: false, isHybrid: true),
    ];

    static Type Ability => typeof(ILookbackProcess<>);

    public override string? Obstacle(RunSubject subject)
    {
        if (base.Obstacle(subject) is { } general) return general;
        Blueprint blueprint = subject.Blueprint;
        if (!blueprint.With(Ability).Any())
        {
            string lacking = blueprint.FirstWithout(Ability) ?? "the model";
            return $"needs LPs with lookback, such as plain FCFS stations, and {lacking} has none";
        }

        if (blueprint.StopNotice is null) return null;
        return "cannot run a model whose LPs may stop it, as they run ahead of one another";
    }

    public override KernelEngine CreateEngine(RankKernel kernel)
    {
        var rules = new LookbackRules(kernel, isHybrid);
        return usesNullMessages ? new NullMessageEngine(kernel, rules) : new WindowEngine(kernel, rules);
    }

    public override string Overheads(Figures figures, Findings? findings)
    {
        string agreeing = usesNullMessages
            ? NullMessageProtocol.NullMessagesIn(figures)
            : $"GVT rounds: {Numerals.Count(figures[WindowEngine.Windows])}";
        return $"{agreeing}, stragglers: {Numerals.Count(figures[Figure.Stragglers])}";
    }

    protected override string? Remark(Blueprint blueprint) => blueprint.FirstWithout(Ability) is { } ordinary
        ? $"Some LPs have no lookback and wait for their inputs as under window, such as {ordinary}."
        : null;
}
