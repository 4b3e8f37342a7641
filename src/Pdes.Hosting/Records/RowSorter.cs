using Pdes.Kernel;

namespace Pdes.Hosting.Records;

/// <summary>Turns a rank's final rows of one table into lines in order. Its buffers serve step after step.</summary>
sealed unsafe class RowSorter(PendingRows pending, RowFormat format)
{
    readonly Lines lines = new();
    Taken[] taken = [];
    long[] dates = [];
    int[] order = [];

    /// <summary>The lines hold until the next call.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Lines Take(long before)
    {
        var collector = new Collector(this);
        pending.Take(before, ref collector);
        if (!collector.IsInOrder) Sort(collector.Count);
        lines.Clear();
        for (int line = 0; line < collector.Count; line++)
        {
            ref Taken row = ref taken[collector.IsInOrder ? line : order[line]];
            lines.Add(row.Key, format.Write(row.Bytes, lines.Room(format.MostBytes)));
        }

        return lines;
    }

    /// <summary>By the dates alone, which is much quicker, and then within each date.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Sort(int count)
    {
        if (order.Length < count)
        {
            order = new int[taken.Length];
            dates = new long[taken.Length];
        }

        for (int row = 0; row < count; row++)
        {
            order[row] = row;
            dates[row] = taken[row].Key.Date;
        }

        Array.Sort(dates, order, 0, count);
        Comparison<int> byCause = Compare;
        for (int first = 0, end = 1; end <= count; end++)
        {
            if (end < count && dates[end] == dates[first]) continue;
            if (end - first > 1) order.AsSpan(first..end).Sort(byCause);
            first = end;
        }
    }

    /// <summary>The rows of one event stay as it wrote them.</summary>
    int Compare(int one, int other) =>
        taken[one].Key.Cause.CompareTo(taken[other].Key.Cause) is not 0 and var sign ? sign : one - other;

    struct Taken
    {
        public RowKey Key;
        public byte* Bytes;
    }

    struct Collector(RowSorter sorter) : IRowVisitor
    {
        public int Count { get; private set; }

        public bool IsInOrder { get; private set; } = true;

        [MethodImpl(AggressiveInlining)]
        public void Visit(in RowKey key, byte* row)
        {
            if (Count == sorter.taken.Length) Array.Resize(ref sorter.taken, Math.Max(64, 2 * Count));
            if (Count > 0 && key.Precedes(sorter.taken[Count - 1].Key)) IsInOrder = false;
            sorter.taken[Count] = new() { Key = key, Bytes = row };
            Count++;
        }
    }
}
