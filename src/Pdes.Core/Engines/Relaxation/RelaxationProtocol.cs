using Pdes.Contract;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Engines.Relaxation;

sealed class RelaxationProtocol() : Protocol("relaxation")
{
    public override StateForm State { get; } = new("Queue");

    public override string? Obstacle(RunSubject subject) =>
        base.Obstacle(subject)
        ?? (subject.Model is IRelaxableQueue ? null : "needs a model that is one queue, such as atm");

    public override string? Claim(Model model) =>
        model is IRelaxableQueue ? "the model is one queue, so its run can be split in time" : null;

    public override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world) =>
        new RelaxationPlan(this, subject.Model, world);

    public override string Overheads(Figures figures, Findings? findings) =>
        $"relaxation passes: {figures[RelaxationFigures.MostPasses]} at most, "
        + $"{Numerals.Count(figures[RelaxationFigures.RepeatedCells])} cells repeated";

    sealed class RelaxationPlan(Protocol protocol, Model model, ITransport world) : RunPlan(protocol, model, world)
    {
        public override IEngine CreateEngine(Func<bool> wantsStop) => new RelaxationEngine(Model, Transport);
    }
}
