namespace Pdes.Partitioning;

/// <summary>Finds one rank's own LPs by their ids, in one look at a table of pieces.</summary>
/// <param name="offsets">What to add to the ids of each piece; <see cref="Elsewhere"/> for another rank's.</param>
readonly struct ScatteredLocals(int[] offsets, int pieceBits)
{
    public const int Elsewhere = int.MinValue;

    /// <summary>With one piece that holds every id.</summary>
    public static ScatteredLocals None { get; } = new([Elsewhere], pieceBits: 31);

    /// <summary>Negative for an LP that is not among them.</summary>
    [MethodImpl(AggressiveInlining)]
    public int LocalOf(int id) => id + offsets[id >> pieceBits];
}
