using System.Runtime.ExceptionServices;

namespace Pdes.Routines;

/// <summary>Starts, runs and ends strands. Those that are ready run in turn, each until it has to wait.</summary>
static unsafe class Strands
{
    // A routine that launches others with no end would otherwise hang the event.
    const int MostTurnsInEvent = 100_000_000;

    /// <param name="reply">For its result; 0 if it has none.</param>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Handle Launch(ref Scene scene, Plan plan, int reply = 0)
    {
        scene.Claim(plan);
        bool isCall = !plan.IsHold && scene.Stage.IsPaired && scene.Memory.KindOf(plan.Node) == NodeKind.Call;
        Handle entity = NewEntity(ref scene, isCall ? scene.Memory.Read<NodeHead>(plan.Node).Detail : 0);
        if (reply != 0) Replies.Tie(ref scene, reply, entity.Node);
        Start(ref scene, entity.Node, plan);
        return entity;
    }

    /// <summary>New entities are numbered by their sites in turn.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Handle NewEntity(ref Scene scene, int routine)
    {
        long number = 1 + scene.SiteIndex + scene.Site->EntitiesLaunched++ * scene.Stage.SiteCount;
        int at = NewRoot(ref scene, number);
        if (scene.Stage.IsPaired) Luck.Bestow(ref scene, at, routine);
        return new(at, scene.SiteIndex, number);
    }

    /// <summary>The strand of an entity, with room for its <see cref="Luck"/> if it has one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int NewRoot(ref Scene scene, long number)
    {
        ref Strand strand = ref scene.Stage.IsPaired
            ? ref scene.Memory.New<Strand>(NodeKind.Strand, out int at, sizeof(Luck))
            : ref scene.Memory.New<Strand>(NodeKind.Strand, out at);
        strand.Root = at;
        strand.EntityNumber = number;
        return at;
    }

    /// <summary>The strand of an entity; 0 if it has ended or left.</summary>
    public static int Find(ref Scene scene, Handle entity)
    {
        int at = scene.NodeOf(entity, "an entity");
        if (!scene.Memory.Has(at, NodeKind.Strand)) return 0;
        return scene.Memory.Read<Strand>(at) is { IsBranch: false } strand && strand.EntityNumber == entity.Number
            ? at
            : 0;
    }

    /// <summary>A plain wait begins at once, and a routine when the strand's turn comes.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Start(ref Scene scene, int at, Plan plan)
    {
        if (plan.IsHold || scene.Memory.KindOf(plan.Node) != NodeKind.Call)
        {
            StartWait(ref scene, at, plan);
            return;
        }

        Stack.Push(ref scene, at, plan.Node);
        MakeReady(ref scene, at, Cue.Enter);
    }

    [MethodImpl(AggressiveInlining)]
    public static void MakeReady(ref Scene scene, int at, Cue cue)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        strand.Status = StrandStatus.Ready;
        strand.Cue = cue;
        strand.Head.Link = 0;
        if (scene.FirstReady == 0) scene.FirstReady = at;
        else scene.Memory.Edit<NodeHead>(scene.LastReady).Link = at;
        scene.LastReady = at;
    }

    [MethodImpl(AggressiveOptimization)]
    public static void RunReady(ref Scene scene)
    {
        for (int turns = 0; scene.FirstReady != 0; turns++)
        {
            int at = scene.FirstReady;
            if (turns == MostTurnsInEvent) throw Standstill(ref scene, at);
            ref Strand strand = ref scene.Memory.Edit<Strand>(at);
            scene.FirstReady = strand.Head.Link;
            scene.Running = at;
            strand.Status = StrandStatus.Running;
            if (strand.Cue == Cue.Done) Waits.Collect(ref scene, ref strand);
            else if (!IsPlainEntry(in strand) && !TakeCue(ref scene, at)) continue;
            Run(ref scene, at);
        }

        scene.Running = 0;

        static bool IsPlainEntry(ref readonly Strand strand) => strand is { Cue: Cue.Enter, IsCancelled: false };
    }

    /// <summary>Its stack is empty, and the scene has its result or its upset.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void End(ref Scene scene, int at)
    {
        bool hasResult = scene.Upset == Upset.None;
        if (!hasResult) EndUpset(ref scene, at);
        ref readonly Strand strand = ref scene.Memory.Read<Strand>(at);
        if (strand.IsBranch)
        {
            Races.EndBranch(ref scene, at, hasResult);
            return;
        }

        scene.Memory.Sim.Digest(strand.EntityNumber);
        if (strand.Grants > 0) throw Grants.StillHeld(ref scene, at, "ended");
        if (strand.Interrupts != 0) Interrupts.DropAll(ref scene, at);
        if (strand.Owner != 0) Replies.EndOfEntity(ref scene, strand.Owner, hasResult);
        scene.Memory.Free(at);
    }

    static void StartWait(ref Scene scene, int at, Plan plan)
    {
        if (Waits.Begin(ref scene, at, plan))
        {
            End(ref scene, at);
            scene.Settle();
        }
        else if (scene.Memory.Read<Strand>(at).Status == StrandStatus.Running)
        {
            // It is a call under a guard.
            MakeReady(ref scene, at, Cue.Enter);
        }
    }

    /// <summary>False if the strand is gone.</summary>
    static bool TakeCue(ref Scene scene, int at)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        if (strand.Cue == Cue.Travel)
        {
            Ticket journey = scene.Memory.Read<Ticket>(strand.Wait);
            scene.Memory.Free(strand.Wait);
            strand.Wait = 0;
            if (!strand.IsCancelled)
            {
                Journeys.Depart(ref scene, at, to: journey.Subject, ticks: journey.Amount);
                return false;
            }
        }

        // A routine that has not begun has nothing to unwind.
        if (strand.Cue == Cue.Enter) Stack.Pop(ref scene, at);
        if (strand.Cue == Cue.Interrupted) Interrupts.Raise(ref scene, at);
        else Interrupts.RaiseCancellation(ref scene, at);
        return true;
    }

    /// <summary>Goes on with the top of the stack, until the strand waits or ends.</summary>
    [MethodImpl(AggressiveInlining)]
    static void Run(ref Scene scene, int at)
    {
        while (scene.Memory.Read<Strand>(at).Top is not 0 and var top)
        {
            NodeHead head = scene.Memory.Read<NodeHead>(top);
            if (head.Kind == NodeKind.Guard)
            {
                Guards.Leave(ref scene, at);
                continue;
            }

            FrameCodec codec = scene.Stage.CodecOf(head.Detail);
            if (scene.Upset == Upset.None || Interrupts.MustBeThrownAt(ref scene, codec))
            {
                scene.Call = top;
                scene.CallBytes = codec.Bytes;
                scene.FrameToSave = scene.Memory.Read(top + 1);
                fixed (byte** frame = &scene.FrameToSave) codec.Run(scene.Stage.References, frame);
                if (scene.FrameToSave != null)
                {
                    scene.FrameToSave = null;
                    if (scene.Memory.Read<Strand>(at).Status == StrandStatus.Running) continue;
                    return;
                }
            }

            Stack.Pop(ref scene, at);
        }

        End(ref scene, at);
        scene.Settle();
    }

    static void EndUpset(ref Scene scene, int at)
    {
        if (scene.Upset != Upset.Cancelled) ExceptionDispatchInfo.Throw(Interrupts.ExceptionOf(ref scene));
        scene.Upset = Upset.None;
        if (at == scene.Running) scene.IsUnwinding = false;
    }

    static RoutineException Standstill(ref Scene scene, int at) => new(
        $"routines such as {Stack.NameOf(ref scene, at)} have taken {MostTurnsInEvent:N0} turns with no time passing. "
        + "A loop needs a Hold, or a wait for something that takes time");
}
