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
readonly record struct Job(long Length, uint Id, ushort Class, Signal Signal)
{
    public static Job Reminder(Signal signal, long ticket = 0) => new(ticket, 0, 0, signal);
}
