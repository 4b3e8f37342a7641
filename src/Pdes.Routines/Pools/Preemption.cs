namespace Pdes.Routines;

/// <summary>
/// Takes units away from their holders. Those with the greatest priority number go first, and of those the latest.
/// </summary>
static unsafe class Preemption
{
    /// <summary>Nothing is taken unless that frees enough.</summary>
    public static bool TryMakeRoom(ref Scene scene, Pool pool, int ticket)
    {
        Ticket request = scene.Memory.Read<Ticket>(ticket);
        int entity = scene.Memory.Read<Strand>(request.Strand).Root;
        long available = pool.Read(ref scene).Free;
        for (int grant = scene.Site->Preemptible.Last; grant != 0; grant = scene.Memory.Read<Ticket>(grant).Previous)
            available += UnitsToGain(ref scene, grant, in request, entity);
        if (available < request.Count) return false;

        // A victim may give back more as it is interrupted, so the search begins again each time.
        while (pool.Read(ref scene).Free < request.Count)
        {
            int victim = scene.Site->Preemptible.Last;
            while (UnitsToGain(ref scene, victim, in request, entity) == 0)
                victim = scene.Memory.Read<Ticket>(victim).Previous;
            Revoke(ref scene, victim, pool);
        }

        return true;
    }

    static int UnitsToGain(ref Scene scene, int grant, ref readonly Ticket request, int entity)
    {
        ref readonly Ticket held = ref scene.Memory.Read<Ticket>(grant);
        if (held.Priority <= request.Priority || held.Holder == entity) return 0;
        foreach (Demand demand in Demand.AllOf(ref scene, grant))
            if (demand.Pool == request.Part) return demand.Units;
        return 0;
    }

    static void Revoke(ref Scene scene, int ticket, Pool pool)
    {
        Allotment.Release(ref scene, ticket, TraceEvent.Preempted);
        pool.CountPreemption(ref scene);
        ref Ticket revoked = ref scene.Memory.Edit<Ticket>(ticket);
        revoked.Head.Kind = NodeKind.Revoked;
        revoked.Part = pool.Index;
        Interrupts.Deliver(ref scene, revoked.Strand, ticket);
    }
}
