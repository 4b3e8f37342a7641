namespace Pdes.Routines;

/// <summary>The line of all who want the same several pools. It lasts while anyone stands in it.</summary>
struct Group
{
    public NodeHead Head;
    public TicketLine Line;
}

/// <summary>
/// Keeps each request for pools in one line, with those that ask for the same. Only the first of a line can be served,
/// so no step looks at more than those, however many wait.
/// </summary>
static unsafe class PoolLines
{
    [MethodImpl(AggressiveInlining)]
    public static void Join(ref Scene scene, int ticket)
    {
        if (scene.Memory.Read<NodeHead>(ticket).Detail > 0) JoinGroup(ref scene, ticket);
        else ((Pool)scene.PartOf(ticket)).Edit(ref scene).Line.Add(in scene.Memory, ticket);
        Count(ref scene, ticket, by: 1);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Leave(ref Scene scene, int ticket)
    {
        if (scene.Memory.Read<NodeHead>(ticket).Detail > 0) LeaveGroup(ref scene, ticket);
        else ((Pool)scene.PartOf(ticket)).Edit(ref scene).Line.Remove(in scene.Memory, ticket);
        Count(ref scene, ticket, by: -1);
    }

    public static void GiveUp(ref Scene scene, int ticket)
    {
        Leave(ref scene, ticket);
        foreach (Demand demand in Demand.AllOf(ref scene, ticket))
        {
            Pool pool = demand.PoolIn(ref scene);
            pool.Waits.GiveUp(ref scene);
            scene.Trace(TraceEvent.GivesUp, scene.Memory.Read<Ticket>(ticket).Strand, pool);
            scene.Touch(pool);
        }
    }

    [MethodImpl(AggressiveInlining)]
    static void Count(ref Scene scene, int ticket, int by)
    {
        foreach (Demand demand in Demand.AllOf(ref scene, ticket))
        {
            Pool pool = demand.PoolIn(ref scene);
            pool.Waits.Change(ref scene, ref pool.Edit(ref scene).Backlog, by);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    static void JoinGroup(ref Scene scene, int ticket)
    {
        int group = scene.Site->Groups;
        while (group != 0 && !AreAlike(ref scene, scene.Memory.Read<Group>(group).Line.First, ticket))
            group = scene.Memory.Read<NodeHead>(group).Link;
        if (group == 0)
        {
            scene.Memory.New<Group>(NodeKind.Group, out group).Head.Link = scene.Site->Groups;
            scene.Site->Groups = group;
        }

        scene.Memory.Edit<Ticket>(ticket).Subject = group;
        scene.Memory.Edit<Group>(group).Line.Add(in scene.Memory, ticket);
    }

    [MethodImpl(AggressiveOptimization)]
    static void LeaveGroup(ref Scene scene, int ticket)
    {
        int at = scene.Memory.Read<Ticket>(ticket).Subject;
        ref Group group = ref scene.Memory.Edit<Group>(at);
        group.Line.Remove(in scene.Memory, ticket);
        if (!group.Line.IsEmpty) return;
        ref int link = ref scene.Site->Groups;
        while (link != at) link = ref scene.Memory.Edit<NodeHead>(link).Link;
        link = group.Head.Link;
        scene.Memory.Free(at);
    }

    [MethodImpl(AggressiveInlining)]
    static bool AreAlike(ref Scene scene, int one, int other) =>
        scene.Memory.Read<Ticket>(one).Amount == scene.Memory.Read<Ticket>(other).Amount
        && MemoryMarshal.AsBytes(Demand.AllOf(ref scene, one))
            .SequenceEqual(MemoryMarshal.AsBytes(Demand.AllOf(ref scene, other)));
}
