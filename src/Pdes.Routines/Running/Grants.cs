namespace Pdes.Routines;

/// <summary>What strands need to know of the units that they hold, whatever the pool.</summary>
static class Grants
{
    [MethodImpl(AggressiveInlining)]
    public static GrantKey KeyOf(ref Scene scene, int ticket) =>
        GrantKey.Of(ticket, scene.Memory.Read<Ticket>(ticket).Serial * scene.Stage.SiteCount + scene.SiteIndex);

    /// <summary>The ticket of a grant that is held or has just been revoked; 0 if it has been given back.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Find(ref Scene scene, GrantKey grant)
    {
        int at = grant.Node;
        bool mayStand = scene.Memory.Contains(at) && scene.Memory.KindOf(at) is NodeKind.Grant or NodeKind.Revoked;
        return mayStand && KeyOf(ref scene, at).Bits == grant.Bits ? at : 0;
    }

    public static void GiveBack(ref Scene scene, GrantKey grant)
    {
        int ticket = Find(ref scene, grant);
        if (ticket == 0) return;
        if (scene.Memory.KindOf(ticket) == NodeKind.Revoked) Interrupts.Retract(ref scene, ticket);
        else scene.PartOf(ticket).Withdraw(ref scene, ticket);
    }

    /// <param name="deed">What the entity may not do while it holds anything.</param>
    public static RoutineException StillHeld(ref Scene scene, int entity, string deed)
    {
        int at = scene.Stage.FirstNode;
        while (scene.Memory.KindOf(at) != NodeKind.Grant || scene.Memory.Read<Ticket>(at).Holder != entity)
            at = scene.Memory.NodeAfter(at);
        string routine = Stack.HasCalls(ref scene, entity)
            ? Stack.NameOf(ref scene, entity)
            : scene.Stage.Repertoire.Kinds[scene.LastRoutine].Name;
        return new($"{routine} {deed} while it held {scene.PartOf(at)}. Give that back first, as 'using' does at the "
            + "end of its block, or pass it on with HandTo");
    }
}
