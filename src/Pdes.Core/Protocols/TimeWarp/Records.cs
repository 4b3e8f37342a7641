using System.Runtime.InteropServices;
using Pdes.Kernel;

namespace Pdes.Protocols.TimeWarp;

/// <summary>An event that has run and is not yet committed. The LP's state from before it follows in memory.</summary>
struct Step<TMessage> where TMessage : unmanaged
{
    public Event<TMessage> Event;

    /// <summary>The position of the same LP's step before this one.</summary>
    public long Previous;

    public long FirstEffect;
    public ulong Outcomes;

    /// <summary>Negative once the step has been undone.</summary>
    public int EffectCount;
}

enum EffectKind : byte
{
    Sent,
    Tallied,
    Counted,
    Traced,
    Overwrote,
    CancelledTimer,
    Notified,
}

/// <summary>One thing that a step did besides changing its LP's struct.</summary>
[StructLayout(LayoutKind.Explicit, Size = 32)]
unsafe struct Effect
{
    public const int MaxBytes = 24;

    [FieldOffset(0)] public EffectKind Kind;

    /// <summary>The number of bytes overwritten, or the kind of notice.</summary>
    [FieldOffset(1)] public byte Detail;

    /// <summary>The rank sent to, the tally or histogram, or the offset overwritten.</summary>
    [FieldOffset(4)] public int Where;

    [FieldOffset(8)] public Envelope Envelope;
    [FieldOffset(8)] public fixed byte Bytes[MaxBytes];
    [FieldOffset(8)] public long Time;
    [FieldOffset(16)] public ulong Low;
    [FieldOffset(24)] public ulong High;
}
