namespace Pdes.Engines.Relaxation;

sealed class RelaxationProtocol() : Protocol("relaxation")
{
    const int FewSources = 1000, CellsToPayForSource = 100;

    public override StateForm State { get; } = new("Queue");

    public override string? Obstacle(RunSubject subject) =>
        base.Obstacle(subject)
        ?? (subject.Model is IRelaxableQueue ? null : "needs a model that is one queue, such as atm");

    public override string? Claim(Model model) =>
        model is IRelaxableQueue ? "the model is one queue, so its run can be split in time" : null;

    public override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world)
    {
        int ranks = options.Protocol is null ? RanksThatPay(subject.Model, world.Size) : world.Size;
        if (ranks == world.Size) return new RelaxationPlan(this, subject.Model, world);
        return new RelaxationPlan(this, subject.Model, new SubsetTransport(world, ranks))
        {
            Reason = $"{Claim(subject.Model)}, on {ranks} of {world.Size} ranks as each source sends few cells",
        };
    }

    public override string Overheads(Figures figures, Findings? findings) =>
        $"relaxation passes: {figures[RelaxationFigures.MostPasses]} at most, "
        + $"{Numerals.Count(figures[RelaxationFigures.RepeatedCells])} cells repeated";

    /// <summary>Every rank has to set up and place every source, however short its share of the time is.</summary>
    static int RanksThatPay(Model model, int ranks)
    {
        IReadOnlyList<OnOffSource> sources = ((IRelaxableQueue)model).Sources;
        if (sources.Count <= FewSources) return ranks;
        double cellsOfEach = sources.Average(source => source.Rate) * model.Settings.End;
        return (int)Math.Clamp(cellsOfEach / CellsToPayForSource, 1, ranks);
    }

    sealed class RelaxationPlan(Protocol protocol, Model model, ITransport world) : RunPlan(protocol, model, world)
    {
        public override IEngine CreateEngine(Func<bool> wantsStop) => new RelaxationEngine(Model, Transport);
    }
}
