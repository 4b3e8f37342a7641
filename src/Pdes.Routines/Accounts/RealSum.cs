namespace Pdes.Routines;

/// <summary>
/// A sum of real numbers that is the same in any order: their whole parts, and their fractions to 48 bits.
/// </summary>
sealed class RealSum(Func<Tally> newTally)
{
    const double FractionsInOne = 1L << 48, Greatest = 1e18;

    public Tally Wholes { get; } = newTally();

    public Tally Fractions { get; } = newTally();

    public static Batches Total(Summary summary, RealSum[] accounts) =>
        summary.Sum(accounts, sum => sum.Wholes) + summary.Sum(accounts, sum => sum.Fractions) * (1 / FractionsInOne);

    /// <param name="owner">What to name if the number is unfit.</param>
    [MethodImpl(AggressiveInlining)]
    public void Add(ref Scene scene, double value, Part owner)
    {
        if (!(Math.Abs(value) <= Greatest)) throw Unfit(value, owner);
        double whole = Math.Floor(value);
        scene.Memory.Sim.Add(Wholes, (long)whole);
        scene.Memory.Sim.Add(Fractions, (long)((value - whole) * FractionsInOne + 0.5));
    }

    static RoutineException Unfit(double value, Part owner) =>
        new(Invariant($"{owner} takes numbers from -1e18 to 1e18, but got {value}"));
}
