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

    /// <summary>Whether it is of a kind that the open batch can take at once.</summary>
    public readonly bool IsSum => Kind is EffectKind.Tallied or EffectKind.Counted;

    public readonly Tally Tally => new(Where + 1);

    public readonly Histogram Histogram => new(Where + 1);

    public readonly Int128 Amount => new(High, Low);

    public readonly bool IsSameSum(in Effect other) =>
        (Kind, Where, Time, Amount) == (other.Kind, other.Where, other.Time, other.Amount);
}
