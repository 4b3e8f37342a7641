using System.Text.Json;

namespace Pdes.Contract;

/// <summary>What a protocol has learnt about a run beyond its figures. It is complete on rank 0.</summary>
abstract record Findings
{
    /// <summary>The name of its object in a result.</summary>
    public abstract string Name { get; }

    /// <summary>Whether it is shown with the metrics, and not with how the engine fared.</summary>
    public virtual bool BearsOnAnswer => false;

    /// <param name="figures">Those of all ranks.</param>
    public abstract void WriteFields(Utf8JsonWriter json, Figures figures, TimeScale time);

    /// <summary>Lines for the terminal.</summary>
    public virtual IEnumerable<string> Describe(Figures figures, TimeScale time) => [];
}
