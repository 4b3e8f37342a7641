using System.Runtime.InteropServices;
using Pdes.Kernel;

namespace Pdes.Engines.TimeWarp;

enum EffectKind : byte
{
    Sent,
    Tallied,
    Counted,
    AddedToCell,
    ChangedLevel,
    Recorded,
    Fingerprinted,
    Overwrote,
    CancelledTimer,
    Notified,
}

/// <summary>One thing that an event did besides changing its LP's struct.</summary>
[StructLayout(LayoutKind.Explicit, Size = 32)]
unsafe struct Effect
{
    public const int MaxBytes = 24;

    [FieldOffset(0)] public EffectKind Kind;

    /// <summary>The number of bytes overwritten, or the kind of notice.</summary>
    [FieldOffset(1)] public byte Detail;

    /// <summary>The rank sent to, the tally, histogram, cell, level or table, or the offset overwritten.</summary>
    [FieldOffset(4)] public int Where;

    [FieldOffset(8)] public Envelope Envelope;
    [FieldOffset(8)] public fixed byte Bytes[MaxBytes];
    [FieldOffset(8)] public long Time;
    [FieldOffset(16)] public ulong Low;
    [FieldOffset(24)] public ulong High;
}
