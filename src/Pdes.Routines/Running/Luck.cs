namespace Pdes.Routines;

/// <summary>
/// An entity's own random numbers under paired streams, which lie behind its strand. A launch does not move them on,
/// so one that happens in only one design changes nothing for the launcher or for the entities after its next draw.
/// </summary>
unsafe struct Luck
{
    const int Kinds = 8;

    RandomStream stream;

    // Since the last draw, by routine. Routines that share a count are only paired less well.
    fixed ushort launches[Kinds];

    /// <summary>That of the entity that runs, or else the site's.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ref RandomStream StreamOf(ref Scene scene)
    {
        if (scene.Stage.IsPaired && scene.Running != 0) return ref OwnStream(ref scene);
        return ref scene.Memory.Sim.Random;
    }

    public static ref Luck Of(ref Scene scene, int entity) =>
        ref MemoryMarshal.AsRef<Luck>(scene.Memory.EditBehind<Strand>(entity, sizeof(Luck)));

    /// <summary>Gives a new entity its own, from that of the one that runs.</summary>
    public static void Bestow(ref Scene scene, int entity, int routine)
    {
        RandomStream own = scene.Running == 0 ? scene.Memory.Sim.Random.Split() : OfRunning(ref scene).Next(routine);
        Of(ref scene, entity) = new() { stream = own };
    }

    static ref Luck OfRunning(ref Scene scene) => ref Of(ref scene, scene.Memory.Read<Strand>(scene.Running).Root);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static ref RandomStream OwnStream(ref Scene scene)
    {
        ref Luck luck = ref OfRunning(ref scene);
        luck = new() { stream = luck.stream };
        return ref luck.stream;
    }

    RandomStream Next(int routine)
    {
        int kind = routine % Kinds;
        if (launches[kind] == ushort.MaxValue) this = new() { stream = stream.For(-1) };
        return stream.For(Kinds * launches[kind]++ + kind);
    }
}
