namespace Pdes.Networks.Tcp;

/// <summary>What a flow is to carry, and what is counted of it.</summary>
struct Flow(uint id, int to, ushort group, long start, long? bytes, int mss)
{
    const long Endless = long.MaxValue / 2;

    public readonly uint Id = id;
    public readonly int To = to;
    public readonly ushort Group = group;
    public readonly long Start = start;
    public readonly long Bytes = bytes ?? Endless;
    public readonly long Segments = ((bytes ?? Endless) + mss - 1) / mss;

    /// <summary>Known once the handshake is over.</summary>
    public long EmptyNetworkTicks;

    public long Packets, Retransmits, Timeouts;
    public long BytesInWarmup;

    public readonly bool IsUnlimited => Bytes == Endless;

    /// <summary>The payload of the first so many segments.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly long BytesIn(long segments, int mss) => Math.Min(Bytes, segments * mss);

    /// <summary>The whole number of a segment of which a packet has the low bits, given one that is near it.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long Widen(uint lowBits, long near) => near + (int)(lowBits - (uint)near);
}
