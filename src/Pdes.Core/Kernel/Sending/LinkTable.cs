using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Pdes.Kernel;

/// <summary>
/// The links out of one group's LPs on this rank. Every send is checked against it, under every protocol.
/// </summary>
sealed class LinkTable
{
    const int Lanes = 8;
    const long NoneYet = -1;

    readonly ProcessRange group;
    readonly ProcessRange members;

    // A plain link leads to one LP and has the usual lookahead, as in most graphs all do. It takes only its target.
    LinkRows<int> plain;
    long usualLookahead = NoneYet;

    // Both kinds are ordered by target.
    LinkRows<(ProcessRange To, long Lookahead)> others;
    long sharedNumber = -1;

    LinkTable(ProcessRange group, ProcessRange members)
    {
        this.group = group;
        this.members = members;
        plain = new(members.Count);
        others = new(members.Count);
    }

    delegate void LinkVisit(LinkTable table, long number, in Link link, ProcessRange senders);

    /// <summary>A link that all members have, which is checked without a look-up. Empty if there is none.</summary>
    public Link Shared { get; private set; }

    /// <summary>The shortest send over <see cref="Shared"/> that needs no further check.</summary>
    public long SharedMinDelay => Math.Max(1, Shared.Lookahead);

    public int PlainCount => plain.Items.Length;

    /// <summary>The tables of all of a rank's groups, in two passes over the links.</summary>
    /// <param name="groups">Their ids, in order.</param>
    public static LinkTable[] Of(ProcessRange[] groups, LinkSpool links, Partition partition, int rank)
    {
        LinkTable[] tables = Array.ConvertAll(groups, ids => new LinkTable(ids, partition.LocalsOf(rank, ids)));
        int[] ends = Array.ConvertAll(tables, table => table.members.End);
        VisitOwn(static (table, number, in link, senders) => table.Count(number, link, senders));
        foreach (LinkTable table in tables) table.Reserve();
        if (Array.TrueForAll(tables, table => table.PlainCount + table.others.Items.Length == 0)) return tables;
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

    /// <summary>Whether a plain link allows the send. For most members that takes no branch on the data.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool PlainlyAllows(int member, int to, long delay) => delay >= usualLookahead && HasPlain(member, to);

    /// <summary>Takes any number.</summary>
    [MethodImpl(AggressiveInlining)]
    public unsafe void Prefetch(int member)
    {
        if (!Sse.IsSupported || (uint)member >= (uint)members.Count) return;
        Sse.Prefetch0(Unsafe.AsPointer(ref plain.Items[plain.Of(member).First]));
    }

    /// <summary>
    /// The lookahead of a link from a member to <paramref name="to"/> that allows <paramref name="delay"/>;
    /// failing that the least of any link between them; never if there is none.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public long Lookahead(int member, int to, long delay)
    {
        long least = Shared.To.Contains(to) ? Shared.Lookahead : TimeScale.Never;
        if (HasPlain(member, to)) least = Math.Min(least, usualLookahead);
        (ProcessRange To, long Lookahead)[] entries = others.Items;
        if (entries.Length == 0) return least;
        (int first, int past) = others.Of(member);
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

    [MethodImpl(AggressiveInlining)]
    bool HasPlain(int member, int to)
    {
        int[] targets = plain.Items;
        if (targets.Length == 0) return false;
        (int first, int past) = plain.Of(member);
        while (past - first > Lanes)
        {
            int middle = (int)((uint)(first + past) / 2);
            if (targets[middle] <= to) first = middle;
            else past = middle;
        }

        // The padding keeps this inside the array.
        var some = Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(targets), (nuint)first);
        uint matches = Vector256.Equals(some, Vector256.Create(to)).ExtractMostSignificantBits();
        return (matches & ((1u << (past - first)) - 1)) != 0;
    }

    bool IsPlain(in Link link) => link.To.Count == 1 && link.Lookahead == usualLookahead;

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

        if (usualLookahead == NoneYet && link.To.Count == 1) usualLookahead = link.Lookahead;
        for (int member = senders.First; member < senders.End; member++)
        {
            if (IsPlain(link)) plain.Count(member);
            else others.Count(member);
        }
    }

    void Reserve()
    {
        plain.Reserve(padding: Lanes);
        others.Reserve();
    }

    void Enter(long number, in Link link, ProcessRange senders)
    {
        if (number == sharedNumber) return;
        for (int member = senders.First; member < senders.End; member++)
        {
            if (IsPlain(link)) plain.Add(member, link.To.First);
            else others.Add(member, (link.To, link.Lookahead));
        }
    }

    void Sort()
    {
        plain.Sort(static (left, right) => left.CompareTo(right));
        others.Sort(static (left, right) => left.To.First.CompareTo(right.To.First));
    }
}
