using System.Runtime.InteropServices;

namespace Pdes.Networks;

/// <summary>The model's message: a packet on its way, or a node's reminder to itself.</summary>
public struct Packet
{
    internal long Created;
    internal int Source;
    internal int Destination;

    /// <summary>A stream's index, or a number that its sender has given a TCP flow.</summary>
    internal uint Flow;

    internal int Bytes;

    /// <summary>Its place in its stream, or the low bits of that of the segment that it is or answers.</summary>
    internal uint Number;

    /// <summary>The index of its <c>[[traffic]]</c> table.</summary>
    internal ushort Traffic;

    internal PacketKind Kind;
    internal Marks Marks;
    internal Cargo Cargo;

    /// <summary>Whether a node on its way only has to pass it on.</summary>
    internal readonly bool IsPlain => Kind <= PacketKind.Ack;

    [MethodImpl(AggressiveInlining)]
    internal readonly bool Has(Marks mark) => (Marks & mark) != 0;

    /// <param name="subject">The index of the source or port that it is about.</param>
    [MethodImpl(AggressiveInlining)]
    internal static Packet Reminder(PacketKind kind, int subject, uint number = 0) =>
        new() { Kind = kind, Source = subject, Number = number };
}

enum PacketKind : byte
{
    Datagram,
    Data,
    Ack,
    Syn,
    SynAck,

    /// <summary>
    /// Lets a receiver forget a finished flow. It takes no room and no time on a port, and is not counted.
    /// </summary>
    Close,

    // The rest are reminders.
    StreamIsDue,
    FlowIsDue,
    PortIsFree,
    PortHasRoom,
    Timeout,
    LinkLosesIt,
    WarmupEnds,
}

[Flags]
enum Marks : byte
{
    None = 0,
    CanBeMarked = 1,

    /// <summary>A port has marked this segment, or the one that it answers.</summary>
    Congested = 2,

    /// <summary>This segment, or the one that it answers, has been sent before.</summary>
    Resent = 4,

    /// <summary>The segment that it answers had already arrived.</summary>
    Duplicate = 8,
}

/// <summary>What only some kinds of packet carry.</summary>
[StructLayout(LayoutKind.Explicit)]
struct Cargo
{
    [FieldOffset(0)] public Receipt Receipt;
    [FieldOffset(0)] public PathSurvey Survey;
    [FieldOffset(0)] public LossOnLink Loss;
}

/// <summary>Of a packet that a failed link will lose.</summary>
readonly record struct LossOnLink(int Port, PacketKind Kind);

/// <summary>What an acknowledgement says.</summary>
/// <param name="Time">When its segment was made; for a duplicate, when the first missing one last moved.</param>
/// <param name="Cumulative">The low bits of the first segment that is missing.</param>
/// <param name="Before">Its SACK block: so many segments in a row have arrived just before that segment.</param>
/// <param name="After">And so many just after it.</param>
readonly record struct Receipt(long Time, uint Cumulative, ushort Before = 0, ushort After = 0);

/// <summary>What a handshake learns of its way, in ticks. It gives the flow's time in an empty network.</summary>
/// <param name="PerByte">Of all links on the way there together.</param>
/// <param name="SlowestPerByte">Of the slowest of those.</param>
/// <param name="Back">The time that an acknowledgement takes.</param>
readonly record struct PathSurvey(float Delay, float PerByte, float SlowestPerByte, float Back)
{
    public PathSurvey There(long delay, double perByte) => this with
    {
        Delay = Delay + delay,
        PerByte = PerByte + (float)perByte,
        SlowestPerByte = Math.Max(SlowestPerByte, (float)perByte),
    };
}
