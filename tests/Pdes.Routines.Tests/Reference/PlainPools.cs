using Pdes.Routines.Tests.Programs;

namespace Pdes.Routines.Tests.Reference;

sealed class PlainGrant(PlainPools pools, Request request, Claim claim, long asked) : IDisposable
{
    public Request Request => request;

    public Claim Claim => claim;

    public long Asked => asked;

    /// <summary>A pool for each unit.</summary>
    public int[] Units { get; set; } = claim.IsAny ? [.. claim.Pools.Distinct()] : claim.Pools;

    public long Granted { get; set; }

    /// <summary>The first pool, or the one that has preempted it.</summary>
    public int Pool { get; set; }

    public void Release()
    {
        pools.Release(this);
        if (!request.Fiber.IsWokenByInterrupt) request.Fiber.Interrupts.RemoveAll(pending => pending.Revoked == this);
    }

    public void Dispose()
    {
        Release();
        request.Fiber.Town.Settle();
    }
}

/// <summary>All pools of a site, with one list of requests that is gone through from the start each time.</summary>
sealed class PlainPools(Timeline timeline)
{
    readonly List<PlainGrant> waiting = [], held = [];

    public int[] Sizes { get; } = Array.ConvertAll(Playbook.PoolSizes, sizes => sizes[0]);

    /// <summary>For each pool, the waits of those that it has served.</summary>
    public List<long>[] Waits { get; } = Array.ConvertAll(Playbook.PoolSizes, _ => new List<long>());

    public long[] TimeInUse { get; } = new long[Playbook.PoolSizes.Length];

    public int WaitingFor(int pool) => waiting.Count(grant => grant.Units.Contains(pool));

    public void Ask(Request request, Claim claim)
    {
        var grant = new PlainGrant(this, request, claim, timeline.Now);
        int pool = claim.Pools[0];
        bool mayPreempt = claim is { Pools: [_], Preempts: true } && Playbook.ArePreemptive[pool];
        if (mayPreempt && Free(pool) < 1 && MakeRoom(grant, pool)) Grant(grant, grant.Units);
        else request.Join(waiting, grant);
    }

    public bool ServeOne()
    {
        HashSet<int> heldUp = [];
        foreach (PlainGrant grant in waiting.OrderBy(grant => grant.Claim.Priority))
        {
            int[] lacking = [.. grant.Units.Where(pool => grant.Units.Count(unit => unit == pool) > Free(pool))];
            int[] open = [.. grant.Units.Where(pool => !lacking.Contains(pool) && !heldUp.Contains(pool))];
            heldUp.UnionWith(lacking);
            if (grant.Claim.IsAny ? open is [] : open.Length < grant.Units.Length) continue;
            waiting.Remove(grant);
            Grant(grant, grant.Claim.IsAny ? open[..1] : open);
            return true;
        }

        return false;
    }

    public void Release(PlainGrant grant)
    {
        if (!held.Remove(grant)) return;
        foreach (int pool in grant.Units) TimeInUse[pool] += timeline.Now - grant.Granted;
    }

    public void ReleaseAll() => held.ToList().ForEach(Release);

    int Free(int pool) => Sizes[pool] - held.Sum(grant => grant.Units.Count(unit => unit == pool));

    void Grant(PlainGrant grant, int[] units)
    {
        (grant.Units, grant.Pool, grant.Granted) = (units, units[0], timeline.Now);
        held.Add(grant);
        foreach (int pool in units.Distinct()) Waits[pool].Add(timeline.Now - grant.Asked);
        grant.Request.Complete(grant);
    }

    bool MakeRoom(PlainGrant grant, int pool)
    {
        IEnumerable<PlainGrant> victims = held
            .Where(other => other.Claim.Priority > grant.Claim.Priority && other.Units.Contains(pool))
            .Where(other => other.Request.Fiber.Entity != grant.Request.Fiber.Entity)
            .OrderBy(other => other.Claim.Priority);
        if (Free(pool) + victims.Sum(other => other.Units.Count(unit => unit == pool)) < 1) return false;
        while (Free(pool) < 1)
        {
            PlainGrant victim = victims.Last();
            Release(victim);
            victim.Pool = pool;
            victim.Request.Fiber.Interrupt(new(cause: 0, victim));
        }

        return true;
    }
}
