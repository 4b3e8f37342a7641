using Pdes.Fitting;

namespace Pdes.Modeling;

// What the data that a model draws from may do to its answers.
public abstract partial class Model
{
    /// <summary>Each is made when a run's result first needs it.</summary>
    internal List<Lazy<FitVerdict>> Fits { get; } = [];

    /// <summary>The empirical laws whose rows depend on each other, each with what to tell the user.</summary>
    internal IReadOnlyList<(Distribution Law, string Note)> DependentLaws { get; set; } = [];

    /// <summary>
    /// Has the result hold a fitted source against its trace at a queue, and allow for the fit's own error. Call it in
    /// <see cref="Prepare"/>.
    /// </summary>
    protected void CheckFit(FittedSource source, FitQueue queue) => Fits.Add(new(() => new(source, queue)));

    /// <summary>
    /// Which metrics would change if the draws of a law came in bursts. They are marked if its file's rows do.
    /// </summary>
    protected internal virtual Predicate<string> MetricsSwayedBy(Distribution law) => _ => true;
}
