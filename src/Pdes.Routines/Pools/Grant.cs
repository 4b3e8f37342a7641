namespace Pdes.Routines;

/// <summary>
/// The units that an entity has taken. <c>using</c> gives them back at the end of its block, also on an interrupt. An
/// entity may not end or travel while it holds any.
/// </summary>
public readonly struct Grant : IDisposable
{
#pragma warning disable CS0649 // A grant is made as the bytes of its key.
    readonly GrantKey key;
#pragma warning restore CS0649

    /// <summary>False once it has been given back or preempted.</summary>
    public bool IsHeld => Held(ref Scene.Current) != 0;

    /// <summary>
    /// The pool that <c>TakeAny</c> has chosen, or else the first that was asked for. Ask while it is held.
    /// </summary>
    public Pool Pool
    {
        get
        {
            ref Scene scene = ref Scene.Current;
            int ticket = Grants.Find(ref scene, key);
            return ticket != 0
                ? (Pool)scene.PartOf(ticket)
                : throw new RoutineException("it asked for the pool of a grant that is over");
        }
    }

    /// <summary>Gives the units back. A second time, or after a preemption, it does nothing.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Dispose() => GiveBack(key);

    /// <summary>
    /// Makes another entity the holder, which must then give it back. Take it without <c>using</c> for this.
    /// </summary>
    public void HandTo(Entity entity)
    {
        ref Scene scene = ref Scene.Current;
        int heir = Strands.Find(ref scene, entity.Handle), ticket = Held(ref scene);
        if (heir == 0 || ticket == 0)
            throw new RoutineException("it handed on a grant that is over, or to an entity that has ended");
        CheckHolder(ref scene, ticket);
        ref Ticket grant = ref scene.Memory.Edit<Ticket>(ticket);
        foreach (Demand demand in Demand.AllOf(ref scene, ticket))
        {
            scene.Trace(TraceEvent.GivesBack, grant.Holder, demand.PoolIn(ref scene), demand.Units);
            scene.Trace(TraceEvent.Takes, heir, demand.PoolIn(ref scene), demand.Units);
        }

        scene.Memory.Edit<Strand>(grant.Holder).Grants--;
        scene.Memory.Edit<Strand>(heir).Grants++;
        grant.Holder = heir;
        grant.Strand = heir;
    }

    /// <summary>Where a value of this type has a grant; negative if it is none.</summary>
    internal static sbyte OffsetIn<T>()
    {
        if (typeof(T) == typeof(Grant)) return 0;
        return typeof(T) == typeof(Grant?) ? (sbyte)Values.InNullable<Grant>().Offset : (sbyte)-1;
    }

    [MethodImpl(AggressiveOptimization)]
    static void GiveBack(GrantKey key)
    {
        ref Scene scene = ref Scene.Current;
        int ticket = Grants.Find(ref scene, key);
        if (ticket == 0) return;
        if (scene.Memory.KindOf(ticket) == NodeKind.Revoked)
        {
            Interrupts.Retract(ref scene, ticket);
            return;
        }

        CheckHolder(ref scene, ticket);
        Allotment.GiveBack(ref scene, ticket);
        scene.Settle();
    }

    [MethodImpl(AggressiveInlining)]
    static void CheckHolder(ref Scene scene, int ticket)
    {
        if (scene.Memory.Read<Ticket>(ticket).Holder != scene.Memory.Read<Strand>(scene.Running).Root)
            throw NotHolder(ref scene, ticket);
    }

    static RoutineException NotHolder(ref Scene scene, int ticket) => new(
        $"{Stack.NameOf(ref scene, scene.Running)} gave back or handed on {scene.PartOf(ticket)}, which another "
        + "entity holds. The holder passes a grant on with HandTo, and must not have it in a 'using'");

    int Held(ref Scene scene) =>
        Grants.Find(ref scene, key) is not 0 and var ticket && scene.Memory.KindOf(ticket) == NodeKind.Grant
            ? ticket
            : 0;
}
