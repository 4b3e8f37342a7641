namespace Pdes.Models.Queueing.Operations;

/// <param name="Length">What it keeps for life: drawn for its class, or the service time of its row in a log.</param>
/// <param name="IsFreshFromLog">Whether its length is the service time of its next visit.</param>
/// <param name="Part">Under paired streams, it tells the parts of a forked job apart.</param>
/// <param name="Round">Under paired streams, it tells its visits to one station apart.</param>
readonly record struct Customer(
    long Id, long Entered, long Length, ushort Class, bool IsFreshFromLog = false, [Added] byte Part = 0,
    [Added] uint Round = 0);

enum Topic : byte
{
    Arrives,

    /// <summary>A job that its site has counted as on its way.</summary>
    ArrivesAsExpected,

    /// <summary>Something may be due. One that has been overtaken finds nothing, so none need be cancelled.</summary>
    Wake,

    /// <summary>The job's id is its ticket here.</summary>
    PatienceEnds,
}

/// <summary>A message for one station of an LP.</summary>
readonly record struct Memo(Topic Topic, int Station, Customer Job = default)
{
    /// <summary>At one instant, what is due comes first, then patience ends, and then jobs arrive.</summary>
    public const sbyte WakePriority = -2, PatiencePriority = -1;

    [MethodImpl(AggressiveInlining)]
    public static void WakeAt(long time, Station station, ref Context<Memo> sim) =>
        sim.Send(sim.Self, time - sim.Now, new(Topic.Wake, station.Index), WakePriority);
}

/// <summary>Where a station is among the LPs.</summary>
/// <param name="Door">The LP that takes its jobs from other stations: its own, or that which joins their parts.</param>
/// <param name="Seat">Its place among the stations of its site.</param>
readonly record struct Address(int Process, int Door, int Seat);

/// <summary>A job's visit to a station.</summary>
struct Stay : IRanked
{
    public Customer Job;
    public long Arrival, Start, Service;

    /// <summary>While it is being served, when that will end. Otherwise the service that it still needs.</summary>
    public long Due;

    /// <summary>Rises with each arrival, or falls under LCFS.</summary>
    public long Ticket;

    public int Priority;
    public short Period;

    /// <summary>Its number where servers break down, and otherwise 0 or <see cref="Crew.Relieved"/>.</summary>
    public short Server;

    /// <summary>Its place in the line: the least comes first.</summary>
    public readonly SortKey Turn => new(Priority, Ticket);

    public readonly (long, long) Rank
    {
        [MethodImpl(AggressiveInlining)]
        get => (Due, Ticket < 0 ? -Ticket : Ticket);
    }
}

readonly struct InTurn : IOrder<Stay>
{
    [MethodImpl(AggressiveInlining)]
    public static SortKey KeyOf(in Stay item) => item.Turn;
}

/// <summary>The last is the first to be interrupted. A job whose server has been relieved never is.</summary>
readonly struct InService : IOrder<Stay>
{
    [MethodImpl(AggressiveInlining)]
    public static SortKey KeyOf(in Stay item) =>
        item.Server == Crew.Relieved ? new(long.MinValue, item.Ticket) : item.Turn;
}
