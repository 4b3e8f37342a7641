namespace Pdes.Modeling;

/// <summary>
/// Many exact sums over the measured time, such as one for each LP or link. Each takes 8 bytes, and gives no interval.
/// </summary>
public readonly record struct TallyArray
{
    internal TallyArray(int first, int length)
    {
        First = first;
        Length = length;
    }

    public int Length { get; }

    internal int First { get; }

    [MethodImpl(AggressiveInlining)]
    internal int CellOf(int index)
    {
        if ((uint)index >= (uint)Length) ThrowOutside(index, Length);
        return First + index;
    }

    static void ThrowOutside(int index, int length) => throw new ModelException(length == 0
        ? "it added to a tally array that is empty, or that the model's constructor never made with NewTallyArray"
        : $"it added to item {index} of a tally array of {length}");
}

/// <summary>Many greatest values over the measured time, each at least 0. Of several runs, they are of all.</summary>
public readonly record struct PeakArray
{
    internal PeakArray(TallyArray cells) => Cells = cells;

    internal TallyArray Cells { get; }
}
