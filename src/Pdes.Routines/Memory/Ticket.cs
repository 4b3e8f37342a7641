namespace Pdes.Routines;

/// <summary>Anything that stands in a line. Its value, if it has one, follows it.</summary>
[StructLayout(LayoutKind.Sequential)]
struct Ticket
{
    public NodeHead Head;

    // For pools, these two are also read as one demand.
    public int Part;
    public int Count;

    public int Previous;
    public int Strand;

    /// <summary>The entity that has a grant.</summary>
    public int Holder;

    /// <summary>With <see cref="Amount"/>, whatever else its part needs to know.</summary>
    public int Subject;

    public long Amount;
    public double Priority;
    public long Serial;
    public long Since;

    [MethodImpl(AggressiveInlining)]
    public readonly bool Precedes(in Ticket other) =>
        Priority != other.Priority ? Priority < other.Priority : Serial < other.Serial;
}

/// <summary>
/// Tickets in order of priority, and then of their serial numbers. A new one has the greatest so far.
/// </summary>
struct TicketLine
{
    public int First, Last;

    public readonly bool IsEmpty => First == 0;

    [MethodImpl(AggressiveInlining)]
    public void Add(ref readonly Arena memory, int at)
    {
        ref Ticket ticket = ref memory.Edit<Ticket>(at);
        bool isLast = Last == 0 || memory.Read<Ticket>(Last).Priority <= ticket.Priority;
        int before = isLast ? Last : LastAhead(in memory, ticket.Priority);
        ref int toIt = ref before == 0 ? ref First : ref memory.Edit<NodeHead>(before).Link;
        int after = toIt;
        toIt = at;
        ticket.Previous = before;
        ticket.Head.Link = after;
        if (after == 0) Last = at;
        else memory.Edit<Ticket>(after).Previous = at;
    }

    [MethodImpl(AggressiveInlining)]
    public void Remove(ref readonly Arena memory, int at)
    {
        ref readonly Ticket ticket = ref memory.Read<Ticket>(at);
        int before = ticket.Previous, after = ticket.Head.Link;
        if (before == 0) First = after;
        else memory.Edit<NodeHead>(before).Link = after;
        if (after == 0) Last = before;
        else memory.Edit<Ticket>(after).Previous = before;
    }

    /// <summary>It looks from both ends, as the urgent are few where a line is long.</summary>
    readonly int LastAhead(ref readonly Arena memory, double priority)
    {
        for (int front = First, back = Last; ;)
        {
            ref readonly Ticket early = ref memory.Read<Ticket>(front);
            if (early.Priority > priority) return early.Previous;
            ref readonly Ticket late = ref memory.Read<Ticket>(back);
            if (late.Priority <= priority) return back;
            front = early.Head.Link;
            back = late.Previous;
        }
    }
}
