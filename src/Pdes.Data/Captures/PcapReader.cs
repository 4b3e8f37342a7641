using System.Buffers.Binary;

namespace Pdes.Data.Captures;

/// <summary>The classic format: a header of 24 bytes, and one of 16 before each packet.</summary>
sealed class PcapReader(DataFile file, ReadLog log) : CaptureReader(file, log)
{
    const uint Microseconds = 0xa1b2c3d4, Nanoseconds = 0xa1b23c4d, LongHeaders = 0xa1b2cd34;

    // tcpdump keeps no more of a packet, whatever length it is asked for.
    const uint UsualSnapLength = 262_144, LongestPacket = 128 << 20;

    uint magic;
    uint snapLength;
    uint linkType;

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        BinaryPrimitives.TryReadUInt32LittleEndian(start, out uint word)
        && (IsMagic(word) || IsMagic(BinaryPrimitives.ReverseEndianness(word)));

    protected override (decimal Seconds, uint Length)? ReadPacket()
    {
        if (magic == 0) ReadFileHeader();
        if (IsAtEnd) return null;
        uint seconds = Take32();
        uint fraction = Take32();
        uint kept = Take32();
        uint length = Take32();
        uint perSecond = magic == Nanoseconds ? 1_000_000_000u : 1_000_000u;
        if (kept > snapLength) throw Damaged($"{kept} bytes are said to be kept of the packet");
        if (fraction > perSecond) throw Damaged("the fraction of the packet's time is more than a second");
        if (length < kept || length == 0)
            throw Damaged($"the packet has {length} bytes, and {kept} are said to be kept");
        if (magic == LongHeaders) Pass(8);
        length = PassPacket(linkType, kept, length);
        return (seconds + Decimals.Of(fraction, magic == Nanoseconds ? 9 : 6), length);
    }

    static bool IsMagic(uint word) => word is Microseconds or Nanoseconds or LongHeaders;

    void ReadFileHeader()
    {
        magic = Take32();
        IsBigEndian = !IsMagic(magic);
        if (IsBigEndian) magic = BinaryPrimitives.ReverseEndianness(magic);

        // The version, and two fields that are always 0.
        Pass(12);
        snapLength = Math.Clamp(Take32(), UsualSnapLength, LongestPacket);
        linkType = Take32() & ushort.MaxValue;
    }
}
