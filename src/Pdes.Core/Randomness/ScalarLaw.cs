namespace Pdes.Randomness;

/// <summary>
/// A law that is drawn one value at a time at every vector width, and may use any number of uniforms. Its lengths are
/// in ticks above the minimum.
/// </summary>
abstract class ScalarLaw
{
    public abstract double Draw(ref RandomStream random);

    /// <summary>A draw, given that it is at least <paramref name="passed"/>.</summary>
    public abstract double DrawBeyond(double passed, ref RandomStream random);

    /// <summary>The chance that a draw is longer.</summary>
    public abstract double Survival(double length);
}
