namespace Pdes.Contract;

/// <summary>What a protocol has learnt about a run beyond its figures. It is complete on rank 0.</summary>
abstract record Findings
{
    /// <summary>Whether it is shown with the metrics, and not with how the engine fared.</summary>
    public virtual bool BearsOnAnswer => false;

    /// <summary>Lines for the terminal.</summary>
    /// <param name="figures">Those of all ranks.</param>
    public virtual IEnumerable<string> Describe(Figures figures, TimeScale time) => [];
}
