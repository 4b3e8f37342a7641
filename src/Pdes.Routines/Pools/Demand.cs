namespace Pdes.Routines;

/// <summary>What a request for pools says in its <see cref="Ticket.Amount"/>.</summary>
static class Manner
{
    public const long Politely = 0, Preempting = 1, AnyOne = 2;
}

/// <summary>
/// So many units of a pool. A request for several pools has these behind it, and any other is one itself.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
readonly unsafe record struct Demand(int Pool, int Units)
{
    const int MostPools = 1000;

    [MethodImpl(AggressiveInlining)]
    public static Plan One(Pool pool, int units, double priority, bool preempts)
    {
        if (units < 1) throw TooFew(pool, units);
        ref Ticket request = ref pool.NewRequest(ref Scene.Current, out Plan plan, priority);
        request.Count = units;
        request.Amount = preempts ? Manner.Preempting : Manner.Politely;
        return plan;
    }

    /// <summary>A pool that is listed twice is asked for two units, unless any one will do.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static Plan Several(ReadOnlySpan<Pool> pools, double priority, bool isAny)
    {
        if (pools.Length is 0 or > MostPools)
            throw new RoutineException($"it asked for {pools.Length} pools, and must name from 1 to {MostPools}");
        Span<Demand> demands = stackalloc Demand[pools.Length];
        int count = 0;
        foreach (Pool pool in pools)
        {
            int place = 0;
            while (place < count && demands[place].Pool != pool.Index) place++;
            demands[place] = new(pool.Index, Units: place == count || isAny ? 1 : demands[place].Units + 1);
            count = Math.Max(count, place + 1);
        }

        if (count == 1) return One(pools[0], demands[0].Units, priority, preempts: false);
        ref Scene scene = ref Scene.Current;
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(demands[..count]);
        ref Ticket request = ref pools[0].NewRequest(ref scene, out Plan plan, priority, bytes.Length);
        request.Amount = isAny ? Manner.AnyOne : Manner.Politely;
        bytes.CopyTo(scene.Memory.EditBehind<Ticket>(plan.Node, bytes.Length));
        return plan;
    }

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<Demand> AllOf(ref Scene scene, int ticket)
    {
        var own = (Ticket*)scene.Memory.Read(ticket);
        int bytes = own->Head.Detail;
        return bytes == 0
            ? new(&own->Part, 1)
            : MemoryMarshal.Cast<byte, Demand>(scene.Memory.ReadBehind<Ticket>(ticket, bytes));
    }

    /// <summary>Such as "doctors and 2 nurses".</summary>
    public static string Describe(ref Scene scene, int ticket)
    {
        List<string> names = [];
        foreach (Demand demand in AllOf(ref scene, ticket))
            names.Add(demand.Units == 1 ? $"{demand.PoolIn(ref scene)}" : $"{demand.Units} {demand.PoolIn(ref scene)}");
        return string.Join(scene.Memory.Read<Ticket>(ticket).Amount == Manner.AnyOne ? " or " : " and ", names);
    }

    [MethodImpl(AggressiveInlining)]
    public Pool PoolIn(ref Scene scene) => (Pool)scene.Stage.Parts[Pool];

    static RoutineException TooFew(Pool pool, int units) =>
        new($"it asked for {units} of {pool}, and must take at least 1");
}
