using Pdes.Partitioning;

namespace Pdes.Kernel;

/// <summary>
/// The links out of one group's LPs on this rank. Every send is checked against it, under every protocol.
/// </summary>
sealed class LinkTable
{
    readonly int[] starts = [];
    readonly (ProcessRange To, long Lookahead)[] entries = [];

    public LinkTable(IReadOnlyList<Link> links, ProcessRange group, Partition partition, int rank)
    {
        var others = new List<Link>();
        foreach (Link link in links)
        {
            if (link.From.First >= group.End || link.From.End <= group.First) continue;
            bool leavesEveryMember = link.From.First <= group.First && link.From.End >= group.End;
            if (leavesEveryMember && Shared.To.Count == 0) Shared = link;
            else others.Add(link);
        }

        SharedMinDelay = Math.Max(1, Shared.Lookahead);
        if (others.Count == 0) return;
        others.Sort((left, right) => left.To.First.CompareTo(right.To.First));
        ProcessRange members = partition.LocalsOf(rank, group);
        var senders = others.ConvertAll(link =>
        {
            ProcessRange locals = partition.LocalsOf(rank, link.From);
            int first = Math.Max(locals.First - members.First, 0);
            int end = Math.Max(Math.Min(locals.End, members.End) - members.First, 0);
            return first..end;
        });

        // Each member's links lie together, ordered by target.
        starts = new int[members.Count + 2];
        foreach (Range range in senders)
            for (int member = range.Start.Value; member < range.End.Value; member++) starts[member + 2]++;
        for (int i = 2; i < starts.Length; i++) starts[i] += starts[i - 1];
        entries = new (ProcessRange, long)[starts[^1]];
        for (int i = 0; i < others.Count; i++)
        {
            for (int member = senders[i].Start.Value; member < senders[i].End.Value; member++)
                entries[starts[member + 1]++] = (others[i].To, others[i].Lookahead);
        }
    }

    /// <summary>A link that all members have, which is checked without a look-up. Empty if there is none.</summary>
    public Link Shared { get; }

    /// <summary>The shortest send over <see cref="Shared"/> that needs no further check.</summary>
    public long SharedMinDelay { get; }

    /// <summary>
    /// The lookahead of a link from a member to <paramref name="to"/> that allows <paramref name="delay"/>;
    /// failing that the least of any link between them; never if there is none.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public long Lookahead(int member, int to, long delay)
    {
        long least = Shared.To.Contains(to) ? Shared.Lookahead : TimeScale.Never;
        if (entries.Length == 0) return least;
        int first = starts[member], past = starts[member + 1];
        for (int low = first; past - low > 4;)
        {
            int middle = (low + past) / 2;
            if (entries[middle].To.First <= to) low = middle;
            else past = middle;
        }

        while (least > delay)
        {
            past--;
            if (past < first) break;
            if (entries[past].To.Contains(to)) least = Math.Min(least, entries[past].Lookahead);
        }

        return least;
    }
}
