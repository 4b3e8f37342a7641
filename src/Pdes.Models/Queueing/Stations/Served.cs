namespace Pdes.Models.Queueing.Stations;

/// <summary>A job in service at a timed station. It is ranked by its end, and found by its turn.</summary>
readonly record struct Served(Waiting Stay, long End) : IRanked, IOrder<Served>
{
    public (long, long) Rank
    {
        [MethodImpl(AggressiveInlining)]
        get => (End, Math.Abs(Stay.Ticket));
    }

    [MethodImpl(AggressiveInlining)]
    public static SortKey KeyOf(in Served item) => new(item.Stay.Priority, item.Stay.Ticket);
}
