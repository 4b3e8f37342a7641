namespace Pdes.Routines;

/// <summary>What strands need to know of the units that they hold, whatever the pool.</summary>
static class Grants
{
    /// <summary>The ticket of a grant that is held or has just been revoked; 0 if it has been given back.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Find(ref Scene scene, Handle grant)
    {
        bool mayStand = grant.Node != 0 && grant.Site == scene.SiteIndex
            && scene.Memory.KindOf(grant.Node) is NodeKind.Grant or NodeKind.Revoked;
        return mayStand && scene.Memory.Read<Ticket>(grant.Node).Serial == grant.Number ? grant.Node : 0;
    }

    public static void GiveBack(ref Scene scene, Handle grant)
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
