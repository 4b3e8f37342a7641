using System.Collections;

namespace Pdes.Partitioning;

/// <summary>
/// Links in the order in which they were made, at a few bytes each, as every rank has all of them. A link is its
/// shape's number and the distances of its ends from those of the one before. A graph's links are not kept
/// here, but read again each time.
/// </summary>
sealed class LinkSpool : IEnumerable<Link>
{
    const int FirstBlockBytes = 256, BlockBytes = 1 << 16, LongestEntry = 64;

    // Shapes past so many are written out in each link that has them.
    const int MostShapes = 4096;

    readonly List<(byte[] Bytes, int Used)> fullBlocks = [];
    readonly List<Shape> shapes = [];
    readonly Dictionary<Shape, int> shapeNumbers = [];
    readonly List<(long KeptBefore, IEnumerable<Link> Links)> unkept = [];
    long kept;
    byte[] block = [];
    int used;
    Link last;
    int lastNumber = -1;

    public long Count { get; private set; }

    public long Bytes => fullBlocks.Sum(full => (long)full.Used) + used;

    [MethodImpl(AggressiveOptimization)]
    public void Add(in Link link)
    {
        if (used + LongestEntry > block.Length) BeginBlock();
        var shape = Shape.Of(link);
        if (lastNumber < 0 || shape != Shape.Of(last)) lastNumber = NumberOf(shape);
        Write(lastNumber);
        if (lastNumber == MostShapes)
        {
            Write(shape.Senders);
            Write(shape.Receivers);
            Write(shape.Lookahead);
            Write(shape.TrafficBits);
        }

        Write((long)link.From.First - last.From.First);
        Write((long)link.To.First - last.To.First);
        last = link;
        kept++;
        Count++;
    }

    /// <param name="links">Gives the same <paramref name="count"/> links whenever it is gone through.</param>
    public void AddUnkept(IEnumerable<Link> links, long count)
    {
        unkept.Add((kept, links));
        Count += count;
    }

    public IEnumerator<Link> GetEnumerator() => unkept.Count == 0 ? Kept() : KeptAndUnkept();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    IEnumerator<Link> KeptAndUnkept()
    {
        using IEnumerator<Link> own = Kept();
        long taken = 0;
        foreach ((long keptBefore, IEnumerable<Link> links) in unkept)
        {
            for (; taken < keptBefore && own.MoveNext(); taken++) yield return own.Current;
            foreach (Link link in links) yield return link;
        }

        while (own.MoveNext()) yield return own.Current;
    }

    IEnumerator<Link> Kept()
    {
        Link link = default;
        foreach ((byte[] bytes, int length) in fullBlocks.Append((block, used)))
        {
            int position = 0;
            while (position < length)
            {
                link = ReadLink(bytes, ref position, link);
                yield return link;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    static long Read(byte[] bytes, ref int position)
    {
        ulong folded = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = bytes[position];
            position++;
            folded |= (ulong)(next & 0x7f) << shift;
            if (next < 0x80) return (long)(folded >> 1) ^ -(long)(folded & 1);
        }
    }

    Link ReadLink(byte[] bytes, ref int position, in Link before)
    {
        int number = (int)Read(bytes, ref position);
        Shape shape = number < MostShapes ? shapes[number] : new(
            Senders: (int)Read(bytes, ref position),
            Receivers: (int)Read(bytes, ref position),
            Lookahead: Read(bytes, ref position),
            TrafficBits: Read(bytes, ref position));
        var from = new ProcessRange((int)(before.From.First + Read(bytes, ref position)), shape.Senders);
        var to = new ProcessRange((int)(before.To.First + Read(bytes, ref position)), shape.Receivers);
        return new(from, to, shape.Lookahead, BitConverter.Int64BitsToDouble(shape.TrafficBits));
    }

    /// <summary>Seven bits to a byte, with the sign folded into the lowest.</summary>
    [MethodImpl(AggressiveInlining)]
    void Write(long value)
    {
        ulong folded = (ulong)(value << 1 ^ value >> 63);
        for (; folded >= 0x80; folded >>= 7) block[used++] = (byte)(folded | 0x80);
        block[used++] = (byte)folded;
    }

    int NumberOf(Shape shape)
    {
        if (shapeNumbers.TryGetValue(shape, out int known)) return known;
        if (shapes.Count == MostShapes) return MostShapes;
        shapeNumbers[shape] = shapes.Count;
        shapes.Add(shape);
        return shapes.Count - 1;
    }

    void BeginBlock()
    {
        if (used > 0) fullBlocks.Add((block, used));
        block = new byte[Math.Clamp(2 * block.Length, FirstBlockBytes, BlockBytes)];
        used = 0;
    }

    readonly record struct Shape(int Senders, int Receivers, long Lookahead, long TrafficBits)
    {
        public static Shape Of(in Link link) =>
            new(link.From.Count, link.To.Count, link.Lookahead, BitConverter.DoubleToInt64Bits(link.Traffic));
    }
}
