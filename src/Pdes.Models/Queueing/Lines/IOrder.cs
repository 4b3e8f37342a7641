namespace Pdes.Models.Queueing;

/// <summary>A way to sort items. No two that are held together may have the same key.</summary>
interface IOrder<T> where T : unmanaged
{
    static abstract SortKey KeyOf(in T item);
}

readonly record struct SortKey(long Major, long Minor)
{
    public static SortKey Greatest => new(long.MaxValue, long.MaxValue);

    [MethodImpl(AggressiveInlining)]
    public bool Precedes(SortKey other) => Major != other.Major ? Major < other.Major : Minor < other.Minor;
}
