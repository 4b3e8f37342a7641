namespace Pdes.Models.Queueing;

enum Signal : byte
{
    /// <summary>A job from outside, or one present at the start.</summary>
    Enters,

    /// <summary>A job from another station.</summary>
    Transfers,
    Wake,
    ServiceEnds,
    PatienceEnds,
}

/// <summary>A job, or a reminder that an LP sends to itself.</summary>
/// <param name="Length">What it keeps for life, if its class has lengths. A reminder may keep a ticket here.</param>
/// <param name="Entered">When a job that transfers came into the network.</param>
readonly record struct Job(
    long Length, uint Id, ushort Class, Signal Signal, [Added(Sojourns.Unknown)] long Entered = Sojourns.Unknown)
{
    /// <summary>For the records. Jobs that are present at the start are counted by class.</summary>
    public long Number => ((long)Class << 32) + Id;

    public static Job Reminder(Signal signal, long ticket = 0) => new(ticket, 0, 0, signal);

    /// <summary>As it goes on from a station that it came to at <paramref name="arrival"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public Job MovedOn(long arrival) =>
        this with { Signal = Signal.Transfers, Entered = Signal == Signal.Enters ? arrival : Entered };
}
