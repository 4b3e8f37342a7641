namespace Pdes.Contract;

/// <summary>The model that protocols are asked about. Its LPs are laid out only if one of them needs that.</summary>
sealed class RunSubject(Model model)
{
    readonly Lazy<Blueprint> blueprint = new(model.Describe, LazyThreadSafetyMode.None);

    public Model Model => model;

    /// <summary>For a plan that takes long to make. It may differ among the ranks.</summary>
    public Func<bool> WantsStop { get; init; } = () => false;

    public Blueprint Blueprint => blueprint.Value;
}
