using Pdes.Partitioning;

namespace Pdes.Kernel;

/// <summary>
/// The links out of one group's LPs on this rank. Every send is checked against it, under every protocol.
/// </summary>
sealed class LinkTable
{
    readonly ProcessRange group;
    readonly ProcessRange members;

    // Each member's links lie together, ordered by target.
    int[] starts = [];
    (ProcessRange To, long Lookahead)[] entries = [];
    long sharedNumber = -1;

    LinkTable(ProcessRange group, ProcessRange members)
    {
        this.group = group;
        this.members = members;
    }

    delegate void LinkVisit(LinkTable table, long number, in Link link, ProcessRange senders);

    /// <summary>A link that all members have, which is checked without a look-up. Empty if there is none.</summary>
    public Link Shared { get; private set; }

    /// <summary>The shortest send over <see cref="Shared"/> that needs no further check.</summary>
    public long SharedMinDelay => Math.Max(1, Shared.Lookahead);

    /// <summary>The tables of all of a rank's groups, in two passes over the links.</summary>
    /// <param name="groups">Their ids, in order.</param>
    public static LinkTable[] Of(ProcessRange[] groups, LinkSpool links, Partition partition, int rank)
    {
        LinkTable[] tables = Array.ConvertAll(groups, ids => new LinkTable(ids, partition.LocalsOf(rank, ids)));
        int[] ends = Array.ConvertAll(tables, table => table.members.End);
        VisitOwn(static (table, number, in link, senders) => table.Count(number, link, senders));
        foreach (LinkTable table in tables) table.Reserve();
        if (Array.TrueForAll(tables, table => table.entries.Length == 0)) return tables;
        VisitOwn(static (table, number, in link, senders) => table.Enter(number, link, senders));
        foreach (LinkTable table in tables) table.Sort();
        return tables;

        void VisitOwn(LinkVisit visit)
        {
            long number = 0;
            foreach (Link link in links)
            {
                number++;
                ProcessRange senders = partition.LocalsOf(rank, link.From);
                if (senders.Count == 0) continue;
                int found = ends.AsSpan().BinarySearch(senders.First);
                int index = found >= 0 ? found + 1 : ~found;
                for (; index < tables.Length && tables[index].members.First < senders.End; index++)
                    visit(tables[index], number, link, tables[index].MembersAmong(senders));
            }
        }
    }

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

    /// <summary>Numbered from the group's first.</summary>
    ProcessRange MembersAmong(ProcessRange locals)
    {
        int first = Math.Max(locals.First, members.First);
        return new(first - members.First, Math.Min(locals.End, members.End) - first);
    }

    void Count(long number, in Link link, ProcessRange senders)
    {
        bool leavesEveryMember = link.From.First <= group.First && link.From.End >= group.End;
        if (leavesEveryMember && sharedNumber < 0)
        {
            Shared = link;
            sharedNumber = number;
            return;
        }

        if (starts.Length == 0) starts = new int[members.Count + 2];
        for (int member = senders.First; member < senders.End; member++) starts[member + 2]++;
    }

    void Reserve()
    {
        if (starts.Length == 0) return;
        for (int index = 2; index < starts.Length; index++) starts[index] += starts[index - 1];
        entries = new (ProcessRange, long)[starts[^1]];
    }

    void Enter(long number, in Link link, ProcessRange senders)
    {
        if (number == sharedNumber) return;
        for (int member = senders.First; member < senders.End; member++)
            entries[starts[member + 1]++] = (link.To, link.Lookahead);
    }

    void Sort()
    {
        for (int member = 0; member < members.Count && entries.Length > 0; member++)
        {
            Span<(ProcessRange To, long Lookahead)> own = entries.AsSpan(starts[member]..starts[member + 1]);
            if (own.Length > 1) own.Sort(static (left, right) => left.To.First.CompareTo(right.To.First));
        }
    }
}
