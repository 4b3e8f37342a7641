namespace Pdes.Routines;

/// <summary>
/// Finds the entities of a site that wait for each other. It sets aside each that could go on if all who have been set
/// aside gave back what they hold, until none is left that could.
/// </summary>
sealed class Deadlock
{
    readonly Dictionary<int, List<int>> grantsOfSuspects = [];
    readonly Dictionary<int, long> lockedUnits = [];

    /// <summary>The entities that keep each other waiting, without those who only wait behind them.</summary>
    public static int[] Find(ref Scene scene)
    {
        var search = new Deadlock();
        search.ListSuspects(ref scene);
        bool hasFoundMore;
        do hasFoundMore = search.SetAside(ref scene);
        while (hasFoundMore);
        return search.WithoutBystanders(ref scene);
    }

    static int RootOf(ref Scene scene, int strand) => scene.Memory.Read<Strand>(strand).Root;

    static bool IsInHold(ref Scene scene, int strand) => scene.Memory.Read<Strand>(strand).Wait == 0;

    void ListSuspects(ref Scene scene)
    {
        foreach (int node in Nodes.OfKind(ref scene, NodeKind.Grant))
        {
            int holder = scene.Memory.Read<Ticket>(node).Holder;
            if (IsInHold(ref scene, holder)) continue;
            GrantsOf(holder).Add(node);
            Lock(ref scene, node, sign: 1);
        }

        foreach (int node in Nodes.OfKind(ref scene, NodeKind.Reply))
        {
            ref readonly ReplyState reply = ref scene.Memory.Read<ReplyState>(node);
            if (reply is { IsGiven: false, Producer: not 0 } && !IsInHold(ref scene, reply.Producer))
                GrantsOf(reply.Producer);
        }

        List<int> GrantsOf(int entity) =>
            CollectionsMarshal.GetValueRefOrAddDefault(grantsOfSuspects, entity, out _) ??= [];
    }

    void Lock(ref Scene scene, int grant, int sign)
    {
        foreach ((int pool, int units) in Demand.AllOf(ref scene, grant))
            lockedUnits[pool] = lockedUnits.GetValueOrDefault(pool) + (long)sign * units;
    }

    /// <summary>False if it found none.</summary>
    bool SetAside(ref Scene scene)
    {
        int before = grantsOfSuspects.Count;
        foreach ((int entity, List<int> grants) in grantsOfSuspects)
        {
            if (!CanGoOn(ref scene, entity, looksAhead: true)) continue;
            grantsOfSuspects.Remove(entity);
            foreach (int grant in grants) Lock(ref scene, grant, sign: -1);
        }

        return grantsOfSuspects.Count < before;
    }

    /// <param name="looksAhead">Whether to ask if those ahead in a line can go on.</param>
    bool CanGoOn(ref Scene scene, int strand, bool looksAhead)
    {
        int wait = scene.Memory.Read<Strand>(strand).Wait;
        if (wait == 0 || Stack.HasDeadline(ref scene, strand)) return true;
        if (scene.Memory.KindOf(wait) == NodeKind.Race)
        {
            bool needsAll = scene.Memory.Read<Race>(wait).Kind == RaceKind.All;
            foreach (int branch in Races.BranchesOf(ref scene, wait))
                if (CanGoOn(ref scene, branch, looksAhead) != needsAll) return !needsAll;
            return needsAll;
        }

        return scene.PartOf(wait) switch
        {
            Pool => CanBeGranted(ref scene, wait, looksAhead),
            Replies => !grantsOfSuspects.ContainsKey(Replies.ProducerFor(ref scene, wait)),

            // Any routine might fire a signal or fill a store.
            _ => true,
        };
    }

    bool CanBeGranted(ref Scene scene, int ticket, bool looksAhead)
    {
        bool isAny = scene.Memory.Read<Ticket>(ticket).Amount == Manner.AnyOne;
        foreach (Demand demand in Demand.AllOf(ref scene, ticket))
        {
            bool canHave = !IsShortFor(ref scene, demand) && !(looksAhead && IsBehindStuck(ref scene, ticket, demand));
            if (canHave == isAny) return isAny;
        }

        return !isAny;
    }

    /// <summary>A pool that is too small in any case is no one's doing, and a newcomer may preempt.</summary>
    bool IsShortFor(ref Scene scene, Demand demand)
    {
        Pool pool = demand.PoolIn(ref scene);
        int most = pool.MostAt(ref scene);
        return !pool.IsPreemptive && demand.Units <= most
            && demand.Units > most - lockedUnits.GetValueOrDefault(demand.Pool);
    }

    bool IsBehindStuck(ref Scene scene, int ticket, Demand demand)
    {
        int first = demand.PoolIn(ref scene).Read(ref scene).Line.First;
        if (first == 0) return false;
        ref readonly Ticket ahead = ref scene.Memory.Read<Ticket>(first);
        return ahead.Precedes(scene.Memory.Read<Ticket>(ticket))
            && IsShortFor(ref scene, new(ahead.Part, ahead.Count))
            && !CanGoOn(ref scene, RootOf(ref scene, ahead.Strand), looksAhead: false);
    }

    /// <summary>A bystander is one that no one who is stuck waits for, and that holds no pool that they want.</summary>
    int[] WithoutBystanders(ref Scene scene)
    {
        HashSet<int> pools = [], awaited = [];
        foreach (int entity in grantsOfSuspects.Keys)
        {
            foreach (int ticket in Nodes.RequestsOf(ref scene, entity))
            {
                Part part = scene.PartOf(ticket);
                if (part is Replies) awaited.Add(Replies.ProducerFor(ref scene, ticket));
                foreach (Demand demand in part is Pool ? Demand.AllOf(ref scene, ticket) : []) pools.Add(demand.Pool);
            }
        }

        foreach ((int entity, List<int> grants) in grantsOfSuspects)
        {
            foreach (int grant in grants)
            {
                foreach (Demand demand in Demand.AllOf(ref scene, grant))
                    if (pools.Contains(demand.Pool)) awaited.Add(entity);
            }
        }

        return [.. grantsOfSuspects.Keys.Where(awaited.Contains)];
    }
}
