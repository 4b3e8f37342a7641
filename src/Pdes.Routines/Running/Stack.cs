namespace Pdes.Routines;

/// <summary>The calls and guards of a strand.</summary>
static class Stack
{
    [MethodImpl(AggressiveInlining)]
    public static void Push(ref Scene scene, int strand, int node)
    {
        ref int top = ref scene.Memory.Edit<Strand>(strand).Top;
        ref NodeHead head = ref scene.Memory.Edit<NodeHead>(node);
        head.Link = top;
        top = node;
        if (scene.IsTraced && head.Kind == NodeKind.Call) Trace(ref scene, strand, TraceEvent.Starts, TraceEvent.Calls);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Pop(ref Scene scene, int strand)
    {
        ref int top = ref scene.Memory.Edit<Strand>(strand).Top;
        int node = top;
        NodeHead head = scene.Memory.Read<NodeHead>(node);
        if (head.Kind == NodeKind.Call)
        {
            scene.LastRoutine = head.Detail;
            if (scene.IsTraced) Trace(ref scene, strand, TraceEvent.Ends, TraceEvent.Returns);
        }

        top = head.Link;
        scene.Memory.Free(node);
    }

    /// <summary>The first call from this node down; 0 if there is none.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int CallFrom(ref Scene scene, int node)
    {
        while (node != 0 && scene.Memory.Read<NodeHead>(node) is { Kind: NodeKind.Guard } guard) node = guard.Link;
        return node;
    }

    public static bool HasCalls(ref Scene scene, int strand) =>
        CallFrom(ref scene, scene.Memory.Read<Strand>(strand).Top) != 0;

    /// <summary>The call that a strand is in. A branch that is a plain wait is in that of its entity.</summary>
    public static int CallOf(ref Scene scene, int at)
    {
        ref readonly Strand strand = ref scene.Memory.Read<Strand>(at);
        int own = CallFrom(ref scene, strand.Top);
        return own == 0 && strand.IsBranch ? CallOf(ref scene, strand.Root) : own;
    }

    public static bool HasDeadline(ref Scene scene, int strand) =>
        HasGuard(ref scene, strand, guard => guard.Timer > 0);

    public static bool IsInTry(ref Scene scene, int strand) =>
        HasGuard(ref scene, strand, guard => guard.Patience == Guards.AgainstInterrupts);

    public static RoutineKind RoutineOf(ref Scene scene, int call) =>
        scene.Stage.Repertoire.Kinds[scene.Memory.Read<NodeHead>(call).Detail];

    /// <summary>The routine and the line at which a call waits.</summary>
    public static string PlaceOf(ref Scene scene, int call) =>
        RoutineOf(ref scene, call).PlaceOf(state: scene.Memory.Read<int>(call + 1));

    public static string NameOf(ref Scene scene, int strand) =>
        CallOf(ref scene, strand) is not 0 and var call ? RoutineOf(ref scene, call).Name : "a wait that was launched";

    static bool HasGuard(ref Scene scene, int strand, Func<Guard, bool> isSought)
    {
        for (int node = scene.Memory.Read<Strand>(strand).Top; node != 0; node = scene.Memory.Read<NodeHead>(node).Link)
            if (scene.Memory.KindOf(node) == NodeKind.Guard && isSought(scene.Memory.Read<Guard>(node))) return true;
        return false;
    }

    /// <param name="ofEntity">The event if the top call is the entity's outermost.</param>
    static void Trace(ref Scene scene, int at, TraceEvent ofEntity, TraceEvent ofCall)
    {
        ref readonly Strand strand = ref scene.Memory.Read<Strand>(at);
        bool isOutermost = !strand.IsBranch && CallFrom(ref scene, scene.Memory.Read<NodeHead>(strand.Top).Link) == 0;
        scene.Trace(isOutermost ? ofEntity : ofCall, at);
    }
}
