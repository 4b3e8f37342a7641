namespace Pdes.Models.Atm;

enum SignalKind : byte
{
    Cell,
    Wake,
    WarmupEnds,
    Packet,
}

/// <remarks>
/// The group and the cells lie in what is padding in a checkpoint of format 2. So only a model that tells groups apart
/// may read the one, and only a packet the other.
/// </remarks>
readonly record struct Signal(SignalKind Kind, ushort Group = 0, int PacketCells = 0)
{
    public bool IsPacket => Kind == SignalKind.Packet;

    /// <summary>How many cells arrive with it.</summary>
    public int Cells => IsPacket ? PacketCells : 1;
}
