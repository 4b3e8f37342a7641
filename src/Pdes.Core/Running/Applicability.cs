using Pdes.Contract;
using Pdes.Kernel;
using Pdes.TimeParallel;

namespace Pdes.Running;

/// <summary>Which protocols can run a model.</summary>
sealed class Applicability(Model model)
{
    Blueprint? blueprint;

    public Blueprint Blueprint => blueprint ??= model.Describe();

    public IEnumerable<Protocol> ExactProtocols => Usable.Where(protocol => protocol.IsExact() || model is RealizationModel);

    /// <summary>What keeps a protocol from running the model, and which can; null if nothing does.</summary>
    public string? WhyNot(Protocol protocol) => Obstacle(protocol) is { } obstacle
        ? $"Protocol {Names.Kebab(protocol)} {obstacle}. This model runs under {string.Join(", ", Usable.Select(other => Names.Kebab(other)))}."
        : null;

    IEnumerable<Protocol> Usable => Enum.GetValues<Protocol>().Where(protocol => protocol != Protocol.Auto && Obstacle(protocol) is null);

    string? Obstacle(Protocol protocol) => protocol switch
    {
        _ when model is RealizationModel => protocol is Protocol.Auto or Protocol.Replications ? null : "needs a model of events in time",
        _ when protocol.IsExact() && model.Settings.EndArrivals is not null => "needs 'end' in place of 'end_arrivals'",
        Protocol.RecurrentState when model is not IRecurrentModel { Places.Count: > 0 } => "needs a model with a state that recurs, such as a small queueing network",
        Protocol.Relaxation when model is not IRelaxableQueue => "needs a model that is one queue, such as atm",
        Protocol.LookaheadEit when !Blueprint.AnyHas(Ability.Lookahead) => $"needs LPs that predict their output, and {Lacking(Ability.Lookahead)} does not",
        _ when protocol.LooksBack() && !Blueprint.AnyHas(Ability.Lookback) => $"needs LPs with lookback, such as plain FCFS stations, and {Lacking(Ability.Lookback)} has none",
        _ when protocol.LooksBack() && Blueprint.StopNotice is not null => "cannot run a model whose LPs may stop it, as they run ahead of one another",
        _ => null,
    };

    string Lacking(Ability ability) => Blueprint.FirstWithout(ability) is { } id ? Blueprint.NameOf(id) : "the model";
}
