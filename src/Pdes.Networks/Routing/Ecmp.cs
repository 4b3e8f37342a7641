namespace Pdes.Networks.Routing;

/// <summary>How nodes choose among equal paths. It is a hash, so it needs no state.</summary>
readonly struct Ecmp(long seed, bool isByPacket)
{
    const ulong First = 0xbf58476d1ce4e5b9, Second = 0x94d049bb133111eb, Third = 0x9e3779b97f4a7c15;

    readonly ulong salt = new RandomStream(seed, uint.MaxValue / 2).NextBits();
    readonly ulong ofPacket = isByPacket ? ulong.MaxValue : 0;

    /// <summary>Whether each packet chooses, and not each flow.</summary>
    public bool IsByPacket => ofPacket != 0;

    /// <summary>From 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Pick(in Packet packet, int node, int count)
    {
        ulong own = ((ulong)packet.Created * Second + packet.Number) & ofPacket;
        ulong hash = (((ulong)packet.Flow << 32 | (uint)packet.Destination) + salt + own + (uint)node * Third) * First;
        hash = (hash ^ hash >> 32) * Second;
        return (int)((hash >> 32) * (uint)count >> 32);
    }
}
