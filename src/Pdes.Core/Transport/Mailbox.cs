namespace Pdes.Transport;

/// <summary>
/// Messages from many threads to one. Senders append to one buffer while the reader works through
/// another, and the two are swapped when it runs out, so nothing is allocated once they have grown.
/// </summary>
sealed class Mailbox
{
    readonly Lock gate = new();
    byte[] incoming = [], reading = [];
    volatile int incomingLength;
    int readingLength, position;

    public void Post(int from, ReadOnlySpan<byte> message)
    {
        lock (gate)
        {
            int start = incomingLength;
            int end = checked(start + Padded(message.Length));
            if (end > incoming.Length) Array.Resize(ref incoming, (int)Math.Min(2L * end, Array.MaxLength));
            MemoryMarshal.Write(incoming.AsSpan(start), new Header(from, message.Length));
            message.CopyTo(incoming.AsSpan(start + Header.Bytes));
            incomingLength = end;
        }
    }

    public bool TryTake(out int from, out ReadOnlySpan<byte> message)
    {
        if (position == readingLength)
        {
            if (incomingLength == 0)
            {
                from = -1;
                message = default;
                return false;
            }

            lock (gate)
            {
                (reading, incoming) = (incoming, reading);
                readingLength = incomingLength;
                incomingLength = 0;
                position = 0;
            }
        }

        Header header = MemoryMarshal.Read<Header>(reading.AsSpan(position));
        from = header.From;
        message = reading.AsSpan(position + Header.Bytes, header.Length);
        position += Padded(header.Length);
        return true;
    }

    // Messages hold structs, so each starts on a multiple of 8.
    static int Padded(int length) => Header.Bytes + ((length + 7) & ~7);

    readonly record struct Header(int From, int Length)
    {
        public const int Bytes = 8;
    }
}
