using System.Numerics;
using Pdes.Kernel;
using Pdes.Native;

namespace Pdes.Hosting.Records;

/// <summary>Turns a rank's final rows of one table into lines in order. Its buffers serve step after step.</summary>
sealed unsafe class RowSorter(PendingRows pending, RowFormat format)
{
    const int Crowd = 16;

    readonly Lines lines = new();
    Taken[] taken = [];
    int[] order = [];
    int[] binEnds = [];

    /// <summary>The lines hold until the next call.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Lines Take(long before)
    {
        var collector = new Collector(this);
        pending.Take(before, ref collector);
        if (!collector.IsInOrder) Sort(collector);
        lines.Clear();
        for (int line = 0; line < collector.Count; line++)
        {
            ref Taken row = ref taken[collector.IsInOrder ? line : order[line]];
            lines.Add(row.Key, format.Write(row.Bytes, lines.Room(format.MostBytes)));
        }

        return lines;
    }

    /// <summary>Spreads the rows over bins by date, which leaves few to compare.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Sort(in Collector rows)
    {
        int count = rows.Count;
        if (order.Length < count)
        {
            order = new int[taken.Length];
            binEnds = new int[2 * taken.Length + 1];
        }

        long earliest = rows.Earliest;
        ulong span = (ulong)(rows.Latest - earliest);
        int shift = Math.Max(0, BitOperations.Log2(span) - BitOperations.Log2((uint)count));
        Span<int> next = binEnds.AsSpan(0, (int)(span >> shift) + 1);
        next.Clear();
        for (int row = 0; row < count; row++) next[(int)((taken[row].Key.Date - earliest) >> shift)]++;
        fixed (int* counts = next) BinOffsets.Accumulate(counts, next.Length);
        for (int row = 0; row < count; row++) order[next[(int)((taken[row].Key.Date - earliest) >> shift)]++] = row;

        int start = 0;
        foreach (int end in next)
        {
            if (end - start > Crowd) order.AsSpan(start..end).Sort(Compare);
            start = end;
        }

        FinishByInsertion(order.AsSpan(0, count));
    }

    [MethodImpl(AggressiveOptimization)]
    void FinishByInsertion(Span<int> rows)
    {
        for (int place = 1; place < rows.Length; place++)
        {
            int row = rows[place];
            int hole = place;
            for (; hole > 0 && taken[row].Key.Precedes(taken[rows[hole - 1]].Key); hole--) rows[hole] = rows[hole - 1];
            rows[hole] = row;
        }
    }

    /// <summary>The rows of one event stay as it wrote them.</summary>
    [MethodImpl(AggressiveOptimization)]
    int Compare(int one, int other)
    {
        if (taken[one].Key.Precedes(taken[other].Key)) return -1;
        return taken[other].Key.Precedes(taken[one].Key) ? 1 : one - other;
    }

    struct Taken
    {
        public RowKey Key;
        public byte* Bytes;
    }

    struct Collector(RowSorter sorter) : IRowVisitor
    {
        public int Count { get; private set; }

        public bool IsInOrder { get; private set; } = true;

        public long Earliest { get; private set; } = long.MaxValue;

        public long Latest { get; private set; }

        [MethodImpl(AggressiveInlining)]
        public void Visit(in RowKey key, byte* row)
        {
            if (Count == sorter.taken.Length) Array.Resize(ref sorter.taken, Math.Max(64, 2 * Count));
            if (IsInOrder && Count > 0 && key.Precedes(sorter.taken[Count - 1].Key)) IsInOrder = false;
            sorter.taken[Count] = new() { Key = key, Bytes = row };
            Count++;
            Earliest = Math.Min(Earliest, key.Date);
            Latest = Math.Max(Latest, key.Date);
        }
    }
}
