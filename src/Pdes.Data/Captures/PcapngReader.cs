using System.Buffers.Binary;

namespace Pdes.Data.Captures;

/// <summary>
/// Wireshark's format: blocks, each between two copies of its length. Every interface has its own clock.
/// </summary>
sealed class PcapngReader(DataFile file, ReadLog log) : CaptureReader(file, log)
{
    const uint Section = 0x0a0d0d0a, Interface = 1, OldPacket = 2, SimplePacket = 3, EnhancedPacket = 6;
    const uint ByteOrderMagic = 0x1a2b3c4d;
    const uint LongestBlock = 128 << 20;
    const int MostInterfaces = 1 << 16;
    const int FrameBytes = 12, PacketHeaderBytes = 20, InterfaceHeaderBytes = 8;
    const ushort EndOfOptions = 0, ResolutionOption = 9, OffsetOption = 14;

    readonly ReadLog log = log;
    readonly List<Adapter> adapters = [];
    uint? firstInterface;
    bool hasMergedInterfaces;

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start is [0x0a, 0x0d, 0x0d, 0x0a, _, _, _, _, 0x1a or 0x4d, 0x2b or 0x3c, ..];

    protected override (decimal Seconds, uint Length)? ReadPacket()
    {
        (decimal, uint)? packet = null;
        while (packet is null && !IsAtEnd)
        {
            uint type = Take32();
            uint length = type == Section ? BeginSection() : Take32();
            if (length is < FrameBytes or > LongestBlock || length % 4 != 0)
                throw Damaged($"a block is said to have {length} bytes");

            int body = (int)length - FrameBytes;
            switch (type)
            {
                case Section: PassSection(body); break;
                case Interface: ReadInterface(body); break;
                case OldPacket or EnhancedPacket: packet = ReadPacketBlock(type, body); break;
                case SimplePacket: throw Refuse(Line, "the packet was saved without its time");
                default: Pass(body); break;
            }

            if (Take32() != length) throw Damaged("a block does not end where it says");
        }

        return packet;
    }

    /// <summary>Returns the block's length, which comes before the byte order that it is written in.</summary>
    uint BeginSection()
    {
        uint length = Take32();
        uint magic = Take32();
        adapters.Clear();
        if (magic == ByteOrderMagic) return length;
        if (BinaryPrimitives.ReverseEndianness(magic) != ByteOrderMagic)
            throw Damaged("a section does not give its byte order");
        IsBigEndian = !IsBigEndian;
        return BinaryPrimitives.ReverseEndianness(length);
    }

    void PassSection(int body)
    {
        if (body < 16) throw Damaged("a section's header is too short");
        ushort version = Take16();
        if (version != 1) throw Refuse(Line, $"the capture is of pcapng version {version}, and only 1 is known");
        Pass(body - 6);
    }

    void ReadInterface(int body)
    {
        if (body < InterfaceHeaderBytes || adapters.Count == MostInterfaces)
            throw Damaged("an interface cannot be read");
        var adapter = new Adapter(LinkType: Take16(), TicksPerSecond: 1_000_000, Offset: 0);
        Pass(InterfaceHeaderBytes - sizeof(ushort));
        int left = body - InterfaceHeaderBytes;
        while (left > 0)
        {
            ushort code = Take16();
            ushort length = Take16();
            int padded = (length + 3) / 4 * 4;
            left -= 4 + padded;
            if (left < 0) throw Damaged("an option of an interface runs past its block");

            if (code == ResolutionOption && length == 1)
                adapter = adapter with { TicksPerSecond = TicksPerSecond(Take(padded)[0]) };
            else if (code == OffsetOption && length == 8)
                adapter = adapter with { Offset = Take64() };
            else
                Pass(padded);
            if (code == EndOfOptions) break;
        }

        Pass(left);
        adapters.Add(adapter);
    }

    /// <summary>The top bit tells a power of two from one of ten.</summary>
    decimal TicksPerSecond(byte resolution) => resolution switch
    {
        <= 19 => Enumerable.Repeat(10m, resolution).Aggregate(1m, decimal.Multiply),
        >= 0x80 and < 0x80 + 64 => 1UL << (resolution - 0x80),
        _ => throw Damaged("an interface's clock is impossibly fine"),
    };

    (decimal, uint) ReadPacketBlock(uint type, int body)
    {
        if (body < PacketHeaderBytes) throw Damaged("the packet's block is too short");
        uint port = type == OldPacket ? Take16() : Take32();
        if (type == OldPacket) Pass(2);
        ulong high = Take32();
        ulong low = Take32();
        uint kept = Take32();
        uint length = Take32();
        if (port >= adapters.Count) throw Damaged($"the packet is of interface {port}, which is not described");
        if (kept > body - PacketHeaderBytes) throw Damaged($"{kept} bytes are said to be kept of the packet");
        Adapter adapter = adapters[(int)port];
        length = PassPacket(adapter.LinkType, kept, length);
        Pass(body - PacketHeaderBytes - kept);

        firstInterface ??= port;
        if (port != firstInterface && !hasMergedInterfaces)
            log.Note("It holds several interfaces, whose packets were all replayed together.");
        hasMergedInterfaces |= port != firstInterface;
        return (adapter.Offset + (high << 32 | low) / adapter.TicksPerSecond, length);
    }

    readonly record struct Adapter(ushort LinkType, decimal TicksPerSecond, long Offset);
}
