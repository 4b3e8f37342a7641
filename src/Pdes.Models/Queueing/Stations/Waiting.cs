namespace Pdes.Models.Queueing.Stations;

/// <summary>A job at a timed station. It is ranked by its turn, and found by its ticket.</summary>
/// <param name="Ticket">Rises with each arrival, or falls under LCFS.</param>
readonly record struct Waiting(
    Job Job, long Arrival, long Service, long Left, int Priority, long Ticket, bool HasStarted,
    [Added] long Start = 0) : IRanked, IOrder<Waiting>
{
    public (long, long) Rank
    {
        [MethodImpl(AggressiveInlining)]
        get => (Priority, Ticket);
    }

    [MethodImpl(AggressiveInlining)]
    public static SortKey KeyOf(in Waiting item) => new(item.Ticket, 0);
}
