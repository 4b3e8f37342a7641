namespace Pdes.TimeParallel;

/// <summary>
/// A model with no LPs and no <c>end</c>: independent realizations, which the ranks share. Intervals are across them.
/// </summary>
public abstract class RealizationModel : Model
{
    protected internal abstract int Realizations { get; }

    /// <summary>Runs one realization. <see cref="Model.Seed"/> is its own.</summary>
    /// <param name="goOn">Call it every millisecond or so, and return at once if it says false.</param>
    protected internal abstract void Realize(Recorder recorder, Func<bool> goOn);

    internal sealed override Blueprint Describe() => new Blueprint<byte>();
}
