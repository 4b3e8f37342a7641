namespace Pdes.Networks.Routing;

/// <summary>How one node chooses among equal paths. It is a hash, so it needs no state.</summary>
readonly struct Ecmp(long seed, int node, bool isByPacket)
{
    const ulong First = 0xbf58476d1ce4e5b9, Second = 0x94d049bb133111eb;

    readonly ulong salt = new RandomStream(~seed, (uint)node).NextBits();
    readonly ulong ofPacket = isByPacket ? ulong.MaxValue : 0;

    /// <summary>From 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Pick(in Packet packet, int count)
    {
        ulong own = ((ulong)packet.Created * Second + packet.Number) & ofPacket;
        ulong hash = (((ulong)packet.Flow << 32 | (uint)packet.Destination) + salt + own) * First;
        hash = (hash ^ hash >> 32) * Second;
        return (int)((hash >> 32) * (uint)count >> 32);
    }
}
