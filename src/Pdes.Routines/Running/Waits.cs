namespace Pdes.Routines;

/// <summary>Begins, completes and withdraws the one thing that a strand waits for.</summary>
static unsafe class Waits
{
    /// <summary>An await in the running routine. True if it is over at once.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Await(Plan plan) =>
        plan.IsHold ? AwaitHold(ref Scene.Current, plan.Ticks) : AwaitNode(ref Scene.Current, plan);

    /// <summary>The running routine has returned.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Returned(ref Scene scene)
    {
        if (scene.Unstarted != 0 || scene.FrameToSave != null || scene.IsUnwinding) throw Misused(ref scene);
    }

    /// <summary>
    /// True if it is over at once, with a result or an upset in the scene. Otherwise the strand waits, or is still
    /// running and has a new call on its stack.
    /// </summary>
    [MethodImpl(NoInlining)]
    public static bool Begin(ref Scene scene, int at, Plan plan) =>
        plan.IsHold ? BeginHold(ref scene, at, plan.Ticks) : BeginNode(ref scene, at, plan.Node);

    /// <param name="result">A ticket with the value, or a grant; 0 for none.</param>
    [MethodImpl(AggressiveInlining)]
    public static void Complete(ref Scene scene, int at, int result)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        strand.Wait = result;
        strand.Timer = 0;
        if (strand.Status == StrandStatus.Running) strand.Status = StrandStatus.Served;
        else if (strand.IsBranch && !Stack.HasCalls(ref scene, at)) EndPlainBranch(ref scene, at);
        else Strands.MakeReady(ref scene, at, Cue.Done);
    }

    /// <summary>Completes a request, whose own value is the result.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Answer(ref Scene scene, int ticket) =>
        Complete(ref scene, scene.Memory.Read<Ticket>(ticket).Strand, ticket);

    /// <summary>Puts the result of a completed wait in the scene.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Collect(ref Scene scene, ref Strand strand)
    {
        int at = strand.Wait;
        if (at == 0) return;
        strand.Wait = 0;
        ref readonly Ticket ticket = ref scene.Memory.Read<Ticket>(at);
        if (ticket.Head.Kind is NodeKind.Grant or NodeKind.Revoked)
            *(GrantKey*)scene.Stage.Result = Grants.KeyOf(ref scene, at);
        else
            CollectValue(ref scene, at, ticket.Head.Detail);
    }

    public static void Withdraw(ref Scene scene, int at)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        int wait = strand.Wait;
        strand.Wait = 0;
        strand.Timer = 0;
        if (wait == 0) return;
        if (scene.Memory.KindOf(wait) == NodeKind.Race) Races.Abandon(ref scene, wait);
        else scene.PartOf(wait).Withdraw(ref scene, wait);
    }

    /// <summary>Frees a plan that will never start.</summary>
    public static void Discard(ref Scene scene, Plan plan)
    {
        if (plan.IsHold || plan.Node == 0) return;
        NodeKind kind = scene.Memory.KindOf(plan.Node);
        if (kind == NodeKind.Guard) Discard(ref scene, scene.Memory.Read<Guard>(plan.Node).Inner);
        if (kind == NodeKind.Race) Races.Abandon(ref scene, plan.Node);
        else scene.Memory.Free(plan.Node);
    }

    /// <summary>
    /// A timer has gone off. Those of holds that were cut short are not taken back, and come to nothing.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void EndHold(ref Scene scene, int at, long timer)
    {
        if (scene.Memory.KindOf(at) != NodeKind.Strand) return;
        ref readonly Strand strand = ref scene.Memory.Read<Strand>(at);
        if (strand.Timer != timer) return;
        scene.Trace(TraceEvent.GoesOn, at);
        Complete(ref scene, at, result: 0);
    }

    [MethodImpl(AggressiveInlining)]
    static bool IsDisturbed(ref readonly Strand strand) => strand.IsCancelled || strand.Interrupts != 0;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static bool AwaitHold(ref Scene scene, long ticks)
    {
        scene.Claim(Plan.OfHold(ticks));
        CheckAwait(ref scene);
        return BeginHold(ref scene, scene.Running, ticks) || Suspend(ref scene);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static bool AwaitNode(ref Scene scene, Plan plan)
    {
        scene.Claim(plan);
        CheckAwait(ref scene);
        return BeginNode(ref scene, scene.Running, plan.Node) || Suspend(ref scene);
    }

    [MethodImpl(AggressiveInlining)]
    static void CheckAwait(ref Scene scene)
    {
        if (scene.Unstarted != 0 || scene.FrameToSave != null || scene.IsUnwinding || scene.Running == 0)
            throw Misused(ref scene);
    }

    [MethodImpl(AggressiveInlining)]
    static bool Suspend(ref Scene scene)
    {
        scene.FrameToSave = scene.Memory.Edit(scene.Call + 1, scene.CallBytes);
        return false;
    }

    [MethodImpl(AggressiveInlining)]
    static bool BeginHold(ref Scene scene, int at, long ticks)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        if (IsDisturbed(in strand)) return Disturb(ref scene, at);
        bool isEndless = ticks == Strand.Endless;
        strand.Status = StrandStatus.Waiting;
        strand.Timer = isEndless ? Strand.Endless : scene.NextSerial();
        if (!isEndless) scene.SendToSelf(MessageKind.HoldEnds, at, strand.Timer, ticks);
        if (scene.IsTraced) scene.Trace(TraceEvent.Holds, at, amount: isEndless ? null : scene.Stage.TimeOf(ticks));
        return false;
    }

    [MethodImpl(AggressiveInlining)]
    static bool BeginNode(ref Scene scene, int at, int node)
    {
        NodeKind kind = scene.Memory.KindOf(node);
        if (kind == NodeKind.Guard) return Guards.Enter(ref scene, at, node);
        if (kind != NodeKind.Call) return BeginRequest(ref scene, at, node, isRace: kind == NodeKind.Race);
        Stack.Push(ref scene, at, node);
        return false;
    }

    [MethodImpl(AggressiveInlining)]
    static bool BeginRequest(ref Scene scene, int at, int node, bool isRace)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        if (IsDisturbed(in strand))
        {
            Discard(ref scene, Plan.OfNode(node, scene.SiteIndex));
            return Disturb(ref scene, at);
        }

        strand.Wait = node;
        if (isRace) Races.Begin(ref scene, at, node);
        else HandIn(ref scene, at, node);
        scene.Settle();

        strand = ref scene.Memory.Edit<Strand>(at);
        if (strand.Status != StrandStatus.Served)
            return strand.Status == StrandStatus.Running && Linger(ref scene, at, isRace);
        strand.Status = StrandStatus.Running;
        Collect(ref scene, ref strand);
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    static void HandIn(ref Scene scene, int strand, int node)
    {
        ref Ticket ticket = ref scene.Memory.Edit<Ticket>(node);
        ticket.Strand = strand;
        ticket.Serial = scene.NextSerial();
        ticket.Since = scene.Now;
        scene.Stage.Parts[ticket.Part].Begin(ref scene, node);
    }

    /// <summary>The request is in line. It may have set off something that ends the strand's own race.</summary>
    [MethodImpl(AggressiveInlining)]
    static bool Linger(ref Scene scene, int at, bool isRace)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        if (IsDisturbed(in strand))
        {
            Withdraw(ref scene, at);
            scene.Settle();
            return Disturb(ref scene, at);
        }

        strand.Status = StrandStatus.Waiting;
        if (scene.IsTraced && !isRace) scene.PartOf(strand.Wait).TraceWait(ref scene, strand.Wait);
        return false;
    }

    [MethodImpl(NoInlining)]
    static bool Disturb(ref Scene scene, int at)
    {
        if (scene.Memory.Read<Strand>(at).IsCancelled) Interrupts.RaiseCancellation(ref scene, at);
        else Interrupts.Raise(ref scene, at);
        return true;
    }

    [MethodImpl(NoInlining)]
    static void CollectValue(ref Scene scene, int ticket, int bytes)
    {
        scene.Memory.ReadBehind<Ticket>(ticket, bytes).CopyTo(new(scene.Stage.Result, bytes));
        scene.Memory.Free(ticket);
    }

    /// <summary>It ends here and now, so that a race is decided before anything else is served.</summary>
    static void EndPlainBranch(ref Scene scene, int at)
    {
        Collect(ref scene, ref scene.Memory.Edit<Strand>(at));
        while (scene.Memory.Read<Strand>(at).Top != 0) Guards.Leave(ref scene, at);
        Strands.End(ref scene, at);
    }

    static RoutineException Misused(ref Scene scene)
    {
        if (scene.Running == 0) return new("it waited outside any routine");
        string routine = Stack.RoutineOf(ref scene, scene.Call).Name;
        if (scene.FrameToSave != null)
            return new(
                $"{routine} called an async method that waits, and does not return a Routine. Make it return one");
        if (scene.Unstarted != 0)
        {
            return new($"{routine} called a routine or a wait, and did not start it before it next waited or ended. "
                + "Put await before that call, or Launch around it");
        }

        return new($"{routine} went on after it had been cancelled, or its time was up. "
            + "Catch only InterruptException, and do not wait in a finally block");
    }
}
