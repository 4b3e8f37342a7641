namespace Pdes.Modeling;

/// <summary>
/// A whole number that starts at 0 and that any LP can raise or lower, such as the people who are ill.
/// A report has its mean over time and its curve.
/// </summary>
public readonly record struct LevelTally
{
    // From 1, as in a tally.
    readonly int number;

    internal LevelTally(int number) => this.number = number;

    internal int Index
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            if (number == 0) ThrowUnmade();
            return number - 1;
        }
    }

    static void ThrowUnmade() =>
        throw new ModelException("it used a level that the model's constructor never made with NewLevelTally");
}
