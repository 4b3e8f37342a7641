using System.Buffers.Binary;

namespace Pdes.Data.Captures;

/// <summary>
/// Streams the time and the length on the wire of each packet in a capture. The packets' contents are passed over.
/// </summary>
abstract class CaptureReader(DataFile file, ReadLog log) : IRowSource
{
    readonly Stream stream = file.Open();
    readonly byte[] buffer = new byte[1 << 17];
    readonly Value[] values = new Value[2];
    int next, filled;
    bool hasOwnHeaders;

    public long Line { get; private set; }

    public ReadOnlySpan<Value> Values => values;

    protected bool IsBigEndian { get; set; }

    protected bool IsAtEnd => !Holds(1);

    /// <summary>The file must be a capture.</summary>
    public static CaptureReader Open(DataFile file, ReadLog log) =>
        PcapngReader.Recognises(file.Start) ? new PcapngReader(file, log) : new PcapReader(file, log);

    public static bool IsCapture(DataFile file) =>
        PcapngReader.Recognises(file.Start) || PcapReader.Recognises(file.Start);

    public bool MoveNext()
    {
        Line++;
        try
        {
            if (ReadPacket() is not var (seconds, length)) return false;
            values[TraceField.Time] = new(seconds, Form.Date, Zone.Utc);
            values[TraceField.Size] = new(length, Form.Number);
            return true;
        }
        catch (EndOfStreamException)
        {
            // A capture that was killed ends so.
            if (Line == 1) throw Refuse(Line, "the capture is cut short");
            log.Skip(SkipReason.CutShort, Line);
            log.Note($"The capture is cut short after packet {Line - 1:N0}.");
            return false;
        }
    }

    public InvalidDataException Refuse(long line, string problem) => new($"{file.Path}: packet {line}: {problem}");

    public void Dispose() => stream.Dispose();

    /// <summary>The seconds since 1970 and the bytes; null at the end.</summary>
    /// <exception cref="EndOfStreamException">The file ends inside a record.</exception>
    protected abstract (decimal Seconds, uint Length)? ReadPacket();

    protected InvalidDataException Damaged(string how) =>
        Refuse(Line, $"the capture is damaged: {how}. If Wireshark opens it, save it as pcapng there");

    /// <summary>The next bytes, which hold until more are taken.</summary>
    protected ReadOnlySpan<byte> Take(int count)
    {
        if (!Holds(count)) throw new EndOfStreamException();
        next += count;
        return buffer.AsSpan(next - count, count);
    }

    protected void Pass(long count)
    {
        for (; count > 0; count -= buffer.Length) Take((int)Math.Min(count, buffer.Length));
    }

    /// <summary>Passes over what was kept of a packet, and returns its length on the wire.</summary>
    protected uint PassPacket(uint linkType, uint kept, uint length)
    {
        if (LinkLayer.OtherTraffic(linkType) is { } other)
            throw Refuse(Line, $"the capture is of {other}, and not of a network's packets");
        int telling = (int)Math.Min(kept, LinkLayer.TellingBytes);
        long unsent = LinkLayer.UnsentBytes(linkType, Take(telling));
        Pass(kept - telling);
        if (unsent > length) throw Damaged("the packet is shorter than the header that the capture program gave it");
        if (unsent != 0 && !hasOwnHeaders)
            log.Note("The capture program put a header of its own before each packet. Sizes are as on the link.");
        hasOwnHeaders |= unsent != 0;
        return (uint)(length - unsent);
    }

    protected ushort Take16() =>
        IsBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(Take(2)) : BinaryPrimitives.ReadUInt16LittleEndian(Take(2));

    protected uint Take32() =>
        IsBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(Take(4)) : BinaryPrimitives.ReadUInt32LittleEndian(Take(4));

    protected long Take64() =>
        IsBigEndian ? BinaryPrimitives.ReadInt64BigEndian(Take(8)) : BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    bool Holds(int count)
    {
        if (filled - next >= count) return true;
        Array.Copy(buffer, next, buffer, 0, filled - next);
        filled -= next;
        next = 0;
        filled += stream.ReadAtLeast(buffer.AsSpan(filled), count - filled, throwOnEndOfStream: false);
        return filled >= count;
    }
}
