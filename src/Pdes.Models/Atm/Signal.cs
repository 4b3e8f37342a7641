namespace Pdes.Models.Atm;

enum SignalKind : byte
{
    Cell,
    Wake,
    WarmupEnds,
    Packet,
}

/// <param name="PacketCells">
/// It lies in what is padding in a checkpoint of format 2, so only a packet may read it.
/// </param>
readonly record struct Signal(SignalKind Kind, int PacketCells = 0)
{
    public bool IsPacket => Kind == SignalKind.Packet;

    /// <summary>How many cells arrive with it.</summary>
    public int Cells => IsPacket ? PacketCells : 1;
}
