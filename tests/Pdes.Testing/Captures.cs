using System.Buffers.Binary;

namespace Pdes.Testing;

/// <param name="Nanoseconds">Since 1970.</param>
readonly record struct Packet(long Nanoseconds, int Bytes);

/// <summary>Writes capture files, which keep the first bytes of each packet.</summary>
sealed class Captures(bool isBigEndian = false)
{
    const long Second = 1_000_000_000;
    const int KeptBytes = 14, Ethernet = 1;

    /// <summary>Bursts of small and large packets at whole microseconds, some of them simultaneous.</summary>
    public static Packet[] Bursty(int count, int seed)
    {
        var random = new Random(seed);
        var packets = new Packet[count];
        long time = 1_709_280_000 * Second + 123_456_000;
        for (int index = 0; index < count; index++)
        {
            time += 1000L * random.Next(random.Next(8) == 0 ? 4000 : 150);
            packets[index] = new(time, random.Next(3) == 0 ? 1514 : random.Next(60, 600));
        }

        return packets;
    }

    public byte[] Pcap(IEnumerable<Packet> packets, bool inNanoseconds) =>
    [
        .. Words(inNanoseconds ? 0xa1b23c4d : 0xa1b2c3d4), .. Halves(2, 4), .. Words(0, 0, KeptBytes, Ethernet),
        .. packets.SelectMany(packet => Words(
                packet.Nanoseconds / Second,
                packet.Nanoseconds % Second / (inNanoseconds ? 1 : 1000),
                KeptBytes,
                packet.Bytes)
            .Concat(new byte[KeptBytes])),
    ];

    public byte[] Pcapng(IEnumerable<Packet> packets) =>
    [
        .. Section(), .. Interface(resolution: 9),
        .. packets.SelectMany(packet => PacketBlock(0, packet.Nanoseconds, packet.Bytes)),
    ];

    public byte[] Section() => Block(0x0a0d0d0a, [.. Words(0x1a2b3c4d), .. Halves(1, 0), .. Words(-1, -1)]);

    public byte[] Interface(byte? resolution = null, int offsetSeconds = 0)
    {
        byte[] name = [.. Halves(2, 5), .. "eth10"u8, 0, 0, 0];
        byte[] clock = resolution is { } digits ? [.. Halves(9, 1), digits, 0, 0, 0] : [];
        byte[] offset = [.. Halves(14, 8), .. isBigEndian ? Words(0, offsetSeconds) : Words(offsetSeconds, 0)];
        return Block(1, [.. Halves(Ethernet, 0), .. Words(KeptBytes), .. name, .. clock, .. offset, .. Halves(0, 0)]);
    }

    public byte[] PacketBlock(int port, long ticks, int bytes) =>
        Block(6, [.. Words(port, ticks >> 32, ticks, KeptBytes, bytes), .. new byte[KeptBytes + 2]]);

    public byte[] Block(long type, byte[] body) =>
        [.. Words(type, body.Length + 12), .. body, .. Words(body.Length + 12)];

    byte[] Words(params long[] words) =>
    [
        .. words.SelectMany(word =>
            BitConverter.GetBytes(isBigEndian ? BinaryPrimitives.ReverseEndianness((uint)word) : (uint)word)),
    ];

    byte[] Halves(params ushort[] halves) =>
    [
        .. halves.SelectMany(half =>
            BitConverter.GetBytes(isBigEndian ? BinaryPrimitives.ReverseEndianness(half) : half)),
    ];
}
