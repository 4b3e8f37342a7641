namespace Pdes.Routines;

/// <summary>
/// Decides who gets the units of pools. Requests go by priority and then by arrival. One that lacks units of a pool
/// holds up those behind it there, and one that waits only for another pool does not.
/// </summary>
static unsafe class Allotment
{
    const int None = -1, All = -2;

    /// <summary>All who could be served have been, so only the new request can be now.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Ask(ref Scene scene, Pool pool, int ticket)
    {
        ref Ticket request = ref scene.Memory.Edit<Ticket>(ticket);
        if (request.Head.Detail > 0 || pool.IsPreemptive)
        {
            AskInGeneral(ref scene, pool, ticket);
            return;
        }

        ref PoolState state = ref pool.Edit(ref scene);
        if (request.Count > state.Free)
        {
            state.Line.Add(in scene.Memory, ticket);
            pool.Waits.Change(ref scene, ref state.Backlog, by: 1);
        }
        else if (state.Backlog.Count == 0)
        {
            GrantPlainly(ref scene, pool, ref state, ticket);
        }
        else
        {
            AskInGeneral(ref scene, pool, ticket);
        }
    }

    /// <summary>The same as <see cref="Release"/>, which also frees the ticket and serves those who wait.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void GiveBack(ref Scene scene, int ticket)
    {
        ref readonly Ticket grant = ref scene.Memory.Read<Ticket>(ticket);
        var pool = (Pool)scene.Stage.Parts[grant.Part];
        if (grant.Head.Detail > 0 || pool.IsPreemptive || scene.Site->Groups != 0)
        {
            pool.Withdraw(ref scene, ticket);
            return;
        }

        ref PoolState state = ref pool.Edit(ref scene);
        pool.ChangeUse(ref scene, ref state, -grant.Count);
        if (scene.IsTraced) scene.Trace(TraceEvent.GivesBack, grant.Holder, pool, grant.Count);
        scene.Memory.Edit<Strand>(grant.Holder).Grants--;
        scene.Memory.Free(ticket);
        while (state.Line.First is not 0 and var first && scene.Memory.Read<Ticket>(first).Count <= state.Free)
        {
            // One who is served may end a race, whose other requests then let someone else go first.
            if (scene.TouchedCount > 0)
            {
                scene.Touch(pool);
                return;
            }

            state.Line.Remove(in scene.Memory, first);
            pool.Waits.Change(ref scene, ref state.Backlog, by: -1);
            GrantPlainly(ref scene, pool, ref state, first);
        }
    }

    /// <summary>
    /// Serves the first that can be, of the lines of the pools that have been touched and of all groups.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool ServeOne(ref Scene scene)
    {
        (int Ticket, int Choice) best = default;
        foreach (int part in scene.Touched)
            if (scene.Stage.Parts[part] is Pool pool) Consider(ref scene, pool.Read(ref scene).Line.First, ref best);
        for (int group = scene.Site->Groups; group != 0; group = scene.Memory.Read<NodeHead>(group).Link)
            Consider(ref scene, scene.Memory.Read<Group>(group).Line.First, ref best);
        if (best.Ticket == 0) return false;
        PoolLines.Leave(ref scene, best.Ticket);
        Grant(ref scene, best.Ticket, best.Choice);
        return true;
    }

    /// <summary>Frees the units of a grant, and leaves its ticket to the caller.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Release(ref Scene scene, int ticket, TraceEvent how)
    {
        int holder = scene.Memory.Read<Ticket>(ticket).Holder;
        bool isPreemptible = false;
        foreach (Demand demand in Demand.AllOf(ref scene, ticket))
        {
            Pool pool = demand.PoolIn(ref scene);
            ref PoolState state = ref pool.Edit(ref scene);
            pool.ChangeUse(ref scene, ref state, -demand.Units);
            isPreemptible |= pool.IsPreemptive;
            if (state.Backlog.Count > 0) scene.Touch(pool);
            if (scene.IsTraced) scene.Trace(how, holder, pool, demand.Units);
        }

        if (isPreemptible) scene.Site->Preemptible.Remove(in scene.Memory, ticket);
        scene.Memory.Edit<Strand>(holder).Grants--;
    }

    [MethodImpl(AggressiveOptimization)]
    static void AskInGeneral(ref Scene scene, Pool pool, int ticket)
    {
        ref readonly Ticket request = ref scene.Memory.Read<Ticket>(ticket);
        bool mayPreempt =
            pool.IsPreemptive && request.Amount == Manner.Preempting && request.Count > pool.Read(ref scene).Free;
        int choice = mayPreempt && Preemption.TryMakeRoom(ref scene, pool, ticket) ? All : ChoiceFor(ref scene, ticket);
        if (choice == None) PoolLines.Join(ref scene, ticket);
        else Grant(ref scene, ticket, choice);
    }

    [MethodImpl(AggressiveInlining)]
    static void Consider(ref Scene scene, int ticket, ref (int Ticket, int Choice) best)
    {
        if (ticket == 0) return;
        if (best.Ticket != 0 && scene.Memory.Read<Ticket>(best.Ticket).Precedes(scene.Memory.Read<Ticket>(ticket)))
            return;
        int choice = ChoiceFor(ref scene, ticket);
        if (choice != None) best = (ticket, choice);
    }

    /// <summary>What a request can have now: none, all, or where any one will do, the index of that demand.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    static int ChoiceFor(ref Scene scene, int ticket)
    {
        bool isAny = scene.Memory.Read<Ticket>(ticket).Amount == Manner.AnyOne;
        ReadOnlySpan<Demand> demands = Demand.AllOf(ref scene, ticket);
        for (int index = 0; index < demands.Length; index++)
        {
            ref readonly PoolState state = ref demands[index].PoolIn(ref scene).Read(ref scene);
            bool canHave =
                demands[index].Units <= state.Free && !IsHeldUp(ref scene, ticket, demands[index].Pool, in state);
            if (canHave == isAny) return isAny ? index : None;
        }

        return isAny ? None : All;
    }

    /// <summary>Whether a request ahead of this one lacks units of the pool.</summary>
    [MethodImpl(AggressiveInlining)]
    static bool IsHeldUp(ref Scene scene, int ticket, int pool, ref readonly PoolState state)
    {
        if (state.Backlog.Count == 0) return false;
        ref readonly Ticket request = ref scene.Memory.Read<Ticket>(ticket);
        if (Lacks(ref scene, state.Line.First, in request, pool, state.Free)) return true;
        for (int group = scene.Site->Groups; group != 0; group = scene.Memory.Read<NodeHead>(group).Link)
            if (Lacks(ref scene, scene.Memory.Read<Group>(group).Line.First, in request, pool, state.Free)) return true;
        return false;
    }

    [MethodImpl(AggressiveInlining)]
    static bool Lacks(ref Scene scene, int other, ref readonly Ticket behind, int pool, int free)
    {
        if (other == 0 || !scene.Memory.Read<Ticket>(other).Precedes(behind)) return false;
        foreach (Demand demand in Demand.AllOf(ref scene, other))
            if (demand.Pool == pool) return demand.Units > free;
        return false;
    }

    [MethodImpl(AggressiveOptimization)]
    static void Grant(ref Scene scene, int ticket, int choice)
    {
        ref Ticket grant = ref scene.Memory.Edit<Ticket>(ticket);
        if (choice != All)
        {
            (grant.Part, grant.Count) = Demand.AllOf(ref scene, ticket)[choice];
            grant.Head.Detail = 0;
            grant.Amount = Manner.Politely;
        }

        bool isPreemptible = false;
        foreach (Demand demand in Demand.AllOf(ref scene, ticket))
        {
            Pool pool = demand.PoolIn(ref scene);
            Occupy(ref scene, pool, ref pool.Edit(ref scene), in grant, demand.Units);
            isPreemptible |= pool.IsPreemptive;
        }

        if (isPreemptible) scene.Site->Preemptible.Add(in scene.Memory, ticket);
        HandOver(ref scene, ticket, ref grant);
    }

    /// <summary>For a request of one pool that is not preemptive, which most are.</summary>
    [MethodImpl(AggressiveInlining)]
    static void GrantPlainly(ref Scene scene, Pool pool, ref PoolState state, int ticket)
    {
        ref Ticket grant = ref scene.Memory.Edit<Ticket>(ticket);
        Occupy(ref scene, pool, ref state, in grant, grant.Count);
        HandOver(ref scene, ticket, ref grant);
    }

    [MethodImpl(AggressiveInlining)]
    static void Occupy(ref Scene scene, Pool pool, ref PoolState state, ref readonly Ticket grant, int units)
    {
        pool.ChangeUse(ref scene, ref state, units);
        pool.Waits.Serve(ref scene, grant.Since);
        if (scene.IsTraced) scene.Trace(TraceEvent.Takes, grant.Strand, pool, units);
    }

    [MethodImpl(AggressiveInlining)]
    static void HandOver(ref Scene scene, int ticket, ref Ticket grant)
    {
        grant.Head.Kind = NodeKind.Grant;
        grant.Holder = scene.Memory.Read<Strand>(grant.Strand).Root;
        scene.Memory.Edit<Strand>(grant.Holder).Grants++;
        Waits.Complete(ref scene, grant.Strand, ticket);
    }
}
