using Pdes.Kernel;

namespace Pdes.Hosting.Records;

/// <summary>On rank 0, merges the ranks' lines of one table into its file, and holds those dated ahead.</summary>
sealed class LineMerger(RecordFile file, Lines held)
{
    static readonly Comparer<RowKey> ByKey =
        Comparer<RowKey>.Create((one, other) => one.Precedes(other) ? -1 : other.Precedes(one) ? 1 : 0);

    readonly PriorityQueue<(Lines Lines, int Next), RowKey> heads = new(ByKey);
    Lines spare = new();

    public Lines Held { get; private set; } = held;

    /// <param name="before">Lines of this date and later are held.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Merge(IEnumerable<Lines> ofRanks, long before)
    {
        foreach (Lines lines in ofRanks.Append(Held))
            if (lines.Count > 0) heads.Enqueue((lines, 0), lines[0]);
        spare.Clear();
        while (heads.TryDequeue(out var head, out _))
        {
            (Lines lines, int first) = head;
            int end = EndOfRun(lines, first);
            int due = end;
            while (due > first && lines[due - 1].Date >= before) due--;
            file.Append(lines.Text(first, due), rows: due - first);
            for (int line = due; line < end; line++) spare.Add(lines, line);
            if (end < lines.Count) heads.Enqueue((lines, end), lines[end]);
        }

        (Held, spare) = (spare, Held);
    }

    /// <summary>Writes what the LPs wrote as they finished. The run has not reached the other lines.</summary>
    public void End(long time)
    {
        for (int line = 0; line < Held.Count; line++)
            if (Held[line].Date == time && Held[line].Cause.Time == time) file.Append(Held.Text(line, line + 1), 1);
    }

    /// <summary>The first line that another rank's next one comes before.</summary>
    [MethodImpl(AggressiveInlining)]
    int EndOfRun(Lines lines, int first)
    {
        if (!heads.TryPeek(out _, out RowKey rival)) return lines.Count;
        int end = first + 1;
        while (end < lines.Count && !rival.Precedes(lines[end])) end++;
        return end;
    }
}
