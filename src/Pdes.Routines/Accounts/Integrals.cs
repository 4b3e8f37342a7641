namespace Pdes.Routines;

/// <summary>Sums over time.</summary>
static class Integrals
{
    /// <summary>Moves a mark to the present, and returns the measured ticks that have passed since.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long Advance(ref Scene scene, ref long since)
    {
        long ticks = scene.Now - Math.Max(since, scene.Stage.Warmup);
        since = scene.Now;
        return ticks;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Add(ref Scene scene, Tally tally, int level, long ticks)
    {
        if (ticks <= uint.MaxValue) scene.Memory.Sim.Add(tally, level * ticks);
        else AddLarge(ref scene, tally, level, ticks);
    }

    [MethodImpl(NoInlining)]
    static void AddLarge(ref Scene scene, Tally tally, int level, long ticks) =>
        scene.Memory.Sim.Add(tally, Math.BigMul(level, ticks));
}
