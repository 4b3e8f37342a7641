using System.Buffers.Binary;

namespace Pdes.Data.Captures;

/// <summary>What a capture program puts before each packet, by the numbers of tcpdump's link types.</summary>
static class LinkLayer
{
    /// <summary>So many of a packet's first bytes tell the length of any such header.</summary>
    public const int TellingBytes = 12;

    const int EthernetHeader = 14;

    /// <summary>What the capture is of, if that is no network.</summary>
    public static string? OtherTraffic(uint type) => type switch
    {
        186 or 189 or 220 or 249 or 266 or 288 or (>= 293 and <= 295) => "USB traffic",
        187 or 201 or 254 => "Bluetooth commands",
        231 or 253 => "messages within one machine",
        239 or 252 => "log entries that wrap packets",
        _ => null,
    };

    /// <summary>
    /// The bytes of a packet that were never sent. A header that stands in for the link's own counts as Ethernet's.
    /// </summary>
    public static long UnsentBytes(uint type, ReadOnlySpan<byte> start) => type switch
    {
        0 or 108 => 4 - EthernetHeader,
        113 => 16 - EthernetHeader,
        276 => 20 - EthernetHeader,
        _ when start.Length < TellingBytes => 0,
        127 or 192 => BinaryPrimitives.ReadUInt16LittleEndian(start[2..]),
        119 => BinaryPrimitives.ReadUInt32LittleEndian(start[4..]),
        163 => BinaryPrimitives.ReadUInt32BigEndian(start[4..]),
        149 or 258 => BinaryPrimitives.ReadUInt32LittleEndian(start)
            + UnsentBytes(BinaryPrimitives.ReadUInt32LittleEndian(start[8..]), []),
        _ => 0,
    };
}
