using System.Numerics;

namespace Pdes.Models.TimeHorizon;

/// <summary>The local virtual times of all LPs, and a rule that moves them on.</summary>
interface IProfile
{
    /// <summary>Takes one step, and returns how many LPs were free to advance in it.</summary>
    long Step(ref RandomStream random);

    /// <summary>The sum of the N times, and N^2 times their variance.</summary>
    (Int128 Sum, Int128 Spread) Measure();

    [MethodImpl(AggressiveOptimization)]
    protected static (Int128 Sum, Int128 Spread) Measure<T>(T[] times) where T : IBinaryInteger<T>
    {
        long origin = long.CreateTruncating(times[0]);
        Int128 sum = 0, squares = 0;
        foreach (T time in times)
        {
            long above = long.CreateTruncating(time) - origin;
            sum += above;
            squares += Math.BigMul(above, above);
        }

        return (sum + Math.BigMul(origin, times.Length), squares * times.Length - sum * sum);
    }
}

/// <summary>
/// Every LP advances. Then, in each of some sweeps of N attempts, a random LP falls back to a random neighbour that is
/// behind it.
/// </summary>
sealed class OptimisticProfile(Neighbourhood graph, CountLaw growth, CountLaw sweeps) : IProfile
{
    readonly int[] times = new int[graph.Starts.Length - 1];

    [MethodImpl(AggressiveOptimization)]
    public long Step(ref RandomStream random)
    {
        int[] own = times;
        RandomStream stream = random;
        CountLaw law = growth;
        for (int lp = 0; lp < own.Length; lp += 2)
        {
            ulong bits = stream.NextBits();
            own[lp] += law.Draw((uint)bits);
            if (lp + 1 < own.Length) own[lp + 1] += law.Draw((uint)(bits >> 32));
        }

        random = stream;
        long attempts = (long)sweeps.Draw((uint)random.NextBits()) * own.Length;
        random = graph.IsRing
            ? RollBackOnRing(own, graph.Neighbours, attempts, random)
            : RollBack(own, graph.Neighbours, graph.Starts, attempts, random);
        return own.Length;
    }

    public (Int128 Sum, Int128 Spread) Measure() => IProfile.Measure(times);

    /// <summary>
    /// All have two neighbours, so 32 bits pick an LP and a side at once, and one draw serves two attempts.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    static RandomStream RollBackOnRing(int[] times, int[] neighbours, long attempts, RandomStream random)
    {
        for (; attempts > 0; attempts -= 2)
        {
            ulong bits = random.NextBits();
            int first = (int)((uint)bits * (ulong)neighbours.Length >> 32);
            int second = (int)((bits >> 32) * (ulong)neighbours.Length >> 32);
            FallBack(ref times[first >> 1], times[neighbours[first]]);
            if (attempts > 1) FallBack(ref times[second >> 1], times[neighbours[second]]);
        }

        return random;
    }

    [MethodImpl(AggressiveOptimization)]
    static RandomStream RollBack(int[] times, int[] neighbours, int[] starts, long attempts, RandomStream random)
    {
        for (; attempts > 0; attempts--)
        {
            ulong bits = random.NextBits();
            int lp = (int)((uint)bits * (ulong)times.Length >> 32);
            int first = starts[lp];
            int link = first + (int)((bits >> 32) * (ulong)(starts[lp + 1] - first) >> 32);
            FallBack(ref times[lp], times[neighbours[link]]);
        }

        return random;
    }

    /// <summary>A minimum without a branch, which would go wrong every other time.</summary>
    [MethodImpl(AggressiveInlining)]
    static void FallBack(ref int time, int neighbour) => time += (neighbour - time) & ((neighbour - time) >> 31);
}

/// <summary>All at once, the LPs with no neighbour behind them advance by an exponential step.</summary>
sealed class ConservativeProfile(Neighbourhood graph, Duration stride) : IProfile
{
    readonly long[] times = new long[graph.Starts.Length - 1];
    readonly int[] free = new int[graph.Starts.Length];

    [MethodImpl(AggressiveOptimization)]
    public long Step(ref RandomStream random)
    {
        long[] own = times;
        int[] starts = graph.Starts;
        int[] neighbours = graph.Neighbours;
        int[] movers = free;
        int count = 0;
        for (int lp = 0; lp < own.Length; lp++)
        {
            long behind = 0;
            for (int link = starts[lp]; link < starts[lp + 1]; link++) behind |= own[neighbours[link]] - own[lp];
            movers[count] = lp;
            count += 1 + (int)(behind >> 63);
        }

        foreach (int lp in movers.AsSpan(0, count)) own[lp] += random.Sample(stride);
        return count;
    }

    public (Int128 Sum, Int128 Spread) Measure() => IProfile.Measure(times);
}
