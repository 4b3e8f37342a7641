using System.Runtime.ExceptionServices;

namespace Pdes.Routines;

/// <summary>The details of a scene's <see cref="Upset"/>.</summary>
struct Disturbance
{
    /// <summary>Null until it has been thrown, which an interrupt or a cancellation need never be.</summary>
    public Exception? Thrown;

    public int Cause;

    /// <summary>The index of the pool that has been taken away; 0 for a plain interrupt.</summary>
    public int PreemptedFrom;
}

/// <summary>
/// Breaks into a strand's wait. One that is not waiting goes on until it next would, so nothing that it has been given
/// is lost.
/// </summary>
static unsafe class Interrupts
{
    public static void Send(ref Scene scene, int strand, int cause)
    {
        scene.Memory.New<Ticket>(NodeKind.Value, out int ticket).Amount = cause;
        Deliver(ref scene, strand, ticket);
    }

    /// <param name="ticket">A value with the cause, or a revoked grant.</param>
    public static void Deliver(ref Scene scene, int at, int ticket)
    {
        Queue(ref scene, at, ticket);
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        if (strand.Status != StrandStatus.Waiting) return;

        // Its race may hold the very grant, and must not retract it.
        strand.Status = StrandStatus.Ready;
        strand.Cue = Cue.Interrupted;
        Waits.Withdraw(ref scene, at);
        Strands.MakeReady(ref scene, at, Cue.Interrupted);
    }

    /// <summary>Keeps an interrupt for the strand's next wait.</summary>
    public static void Queue(ref Scene scene, int strand, int ticket)
    {
        ref Ticket added = ref scene.Memory.Edit<Ticket>(ticket);
        added.Strand = strand;
        added.Head.Link = 0;
        LinkTo(ref scene, strand, ticket: 0) = ticket;
    }

    /// <summary>Forgets a revoked grant that is given back, unless its strand has been woken for it.</summary>
    public static void Retract(ref Scene scene, int ticket)
    {
        ref readonly Ticket revoked = ref scene.Memory.Read<Ticket>(ticket);
        if (scene.Memory.Read<Strand>(revoked.Strand) is { Status: StrandStatus.Ready, Cue: Cue.Interrupted }) return;
        LinkTo(ref scene, revoked.Strand, ticket) = revoked.Head.Link;
        scene.Memory.Free(ticket);
    }

    /// <summary>Takes the first of a strand's interrupts; 0 if it has none.</summary>
    public static int TakeFirst(ref Scene scene, int strand)
    {
        ref int first = ref scene.Memory.Edit<Strand>(strand).Interrupts;
        int ticket = first;
        if (ticket != 0) first = scene.Memory.Read<NodeHead>(ticket).Link;
        return ticket;
    }

    public static void DropAll(ref Scene scene, int strand)
    {
        while (TakeFirst(ref scene, strand) is not 0 and var ticket) scene.Memory.Free(ticket);
    }

    public static void Cancel(ref Scene scene, int at)
    {
        ref Strand strand = ref scene.Memory.Edit<Strand>(at);
        strand.IsCancelled = true;
        if (strand.Status != StrandStatus.Waiting) return;
        bool isPlain = strand.IsBranch && !Stack.HasCalls(ref scene, at);
        if (isPlain && strand.Wait == 0) scene.Trace(TraceEvent.Cancelled, at);
        Waits.Withdraw(ref scene, at);
        if (!isPlain)
        {
            Strands.MakeReady(ref scene, at, Cue.Cancelled);
            return;
        }

        while (strand.Top != 0) Stack.Pop(ref scene, at);
        scene.Memory.Free(at);
    }

    public static void Raise(ref Scene scene, int strand)
    {
        int at = TakeFirst(ref scene, strand);
        ref readonly Ticket ticket = ref scene.Memory.Read<Ticket>(at);
        bool isPreemption = ticket.Head.Kind == NodeKind.Revoked;
        scene.Upset = Upset.Interrupted;
        scene.Disturbance.Thrown = null;
        scene.Disturbance.Cause = isPreemption ? 0 : (int)ticket.Amount;
        scene.Disturbance.PreemptedFrom = isPreemption ? ticket.Part : 0;
        scene.Memory.Free(at);
        scene.Trace(TraceEvent.Interrupted, strand, amount: scene.Disturbance.Cause);
    }

    public static void RaiseCancellation(ref Scene scene, int at)
    {
        scene.Upset = Upset.Cancelled;
        scene.Disturbance.Thrown = null;
        if (at != scene.Running) return;
        scene.IsUnwinding = true;
        bool isShown = scene.IsTraced && scene.Memory.Read<Strand>(at).IsCancelled && Stack.HasCalls(ref scene, at);
        if (isShown) scene.Trace(TraceEvent.Cancelled, at);
    }

    /// <summary>
    /// Throwing takes microseconds, so a routine with no handler is just dropped. An interrupt that nothing may catch
    /// is thrown all the same, for its line.
    /// </summary>
    public static bool MustBeThrownAt(ref Scene scene, FrameCodec routine) => routine.HasHandlers
        || scene.Upset == Upset.Failed
        || (scene is { Upset: Upset.Interrupted, Disturbance.Thrown: null }
            && !Stack.IsInTry(ref scene, scene.Running));

    /// <summary>Throws the scene's upset at the await of the running routine.</summary>
    [MethodImpl(NoInlining)]
    public static void Throw(ref Scene scene)
    {
        Exception error = ExceptionOf(ref scene);
        scene.Upset = Upset.None;
        scene.Disturbance.Thrown = null;
        ExceptionDispatchInfo.Throw(error);
    }

    /// <summary>An exception has come out of the running routine.</summary>
    public static void Fail(ref Scene scene, Exception error)
    {
        // No routine may catch a broken rule, as the site's state may be unsound.
        if (error is RoutineException) ExceptionDispatchInfo.Throw(error);
        scene.Upset = error switch
        {
            InterruptException => Upset.Interrupted,
            CancellationException => Upset.Cancelled,
            _ => Upset.Failed,
        };
        scene.Disturbance.Thrown = error;
        scene.Unstarted = 0;
        scene.FrameToSave = null;
    }

    public static Exception ExceptionOf(ref Scene scene)
    {
        if (scene.Disturbance.Thrown is { } thrown) return thrown;
        if (scene.Upset == Upset.Cancelled) return new CancellationException();
        int pool = scene.Disturbance.PreemptedFrom;
        return new InterruptException(scene.Disturbance.Cause, pool == 0 ? null : scene.Stage.Parts[pool]);
    }

    /// <summary>The link that leads to one of a strand's interrupts, or with 0 past the last.</summary>
    static ref int LinkTo(ref Scene scene, int strand, int ticket)
    {
        ref int link = ref scene.Memory.Edit<Strand>(strand).Interrupts;
        while (link != ticket) link = ref scene.Memory.Edit<NodeHead>(link).Link;
        return ref link;
    }

    /// <summary>It unwinds a routine whose result is no longer wanted.</summary>
    sealed class CancellationException() : Exception("the routine was cancelled");
}
