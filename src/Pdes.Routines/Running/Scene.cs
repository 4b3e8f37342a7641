namespace Pdes.Routines;

/// <summary>What is to be thrown at the strand that runs.</summary>
enum Upset : byte
{
    None,
    Interrupted,
    Cancelled,
    Failed,
}

/// <summary>
/// One event at one site. It lies on the stack, and the calls of a routine find it through their thread.
/// </summary>
unsafe ref struct Scene
{
    public Arena Memory;
    public Stage Stage;

    /// <summary>The index of this site's tallies.</summary>
    public int Account;

    public int Running;
    public int FirstReady, LastReady;

    /// <summary>The node of the routine that runs, and the size of its frame.</summary>
    public int Call, CallBytes;

    /// <summary>The routine that has returned last, for a complaint about its entity.</summary>
    public int LastRoutine;

    /// <summary>Where the running routine's frame goes, once it has begun to wait.</summary>
    public byte* FrameToSave;

    /// <summary>The plans that have been made and not yet started.</summary>
    public int Unstarted;

    public int TouchedCount;
    public bool IsTraced;
    public Upset Upset;

    /// <summary>Whether the running strand has been told to stop, and so may not wait.</summary>
    public bool IsUnwinding;

    /// <summary>The deadline that has passed in this event, until its strand has got back to it.</summary>
    public int ExpiredGuard;

    public long Now;
    public int SiteIndex;

    public static ref Scene Current
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            void* scene = OfThread.Scene;
            if (scene == null) ThrowOutside();
            return ref Unsafe.AsRef<Scene>(scene);
        }
    }

    /// <summary>The indices of the parts that may have someone to serve.</summary>
    public readonly ReadOnlySpan<int> Touched => Stage.Touched.AsSpan(0, TouchedCount);

    public readonly ref Disturbance Disturbance => ref Stage.Disturbance;

    public readonly SiteState* Site => Memory.Site;

    /// <summary>Makes it the thread's own, until <see cref="Close"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Open(ref Scene scene, Stage stage, SiteState* site, ref Context<RoutineMessage> sim)
    {
        scene.Memory.Open(site, ref sim);
        scene.Now = sim.Now;
        scene.SiteIndex = sim.Self;
        scene.Stage = stage;
        scene.Account = stage.Sites.Names.Length > 0 ? sim.Self : 0;
        scene.IsTraced = sim.IsRecording && stage.Tracer is not null;
        OfThread.Scene = Unsafe.AsPointer(ref scene);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Close() => OfThread.Scene = null;

    [MethodImpl(AggressiveInlining)]
    public readonly long NextSerial() => ++Site->Serial;

    [MethodImpl(AggressiveInlining)]
    public Plan PlanHold(long ticks)
    {
        Unstarted++;
        return Plan.OfHold(ticks);
    }

    [MethodImpl(AggressiveInlining)]
    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref T NewPlanned<T>(NodeKind kind, out Plan plan, int bytesBehind = 0) where T : unmanaged
    {
        ref T node = ref Memory.New<T>(kind, out int at, bytesBehind);
        Unsafe.As<T, NodeHead>(ref node).Link = NodeHead.Planned;
        Unstarted++;
        plan = Plan.OfNode(at, SiteIndex);
        return ref node;
    }

    /// <summary>Takes a plan from the user's code, which may do so only once.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Claim(Plan plan)
    {
        if (Unstarted == 0) ThrowStale();
        Unstarted--;
        if (plan.IsHold) return;
        if (!Memory.Contains(plan.Node) || plan.Site != SiteIndex) ThrowStale();
        ref NodeHead head = ref Memory.Edit<NodeHead>(plan.Node);
        if (head.Link != NodeHead.Planned) ThrowStale();
        head.Link = 0;
    }

    /// <summary>The node that a handle was made for, if it is of this site.</summary>
    public readonly int NodeOf(Handle handle, string what) => handle.Node == 0 || handle.Site == SiteIndex
        ? handle.Node
        : throw new RoutineException($"it used {what} of site {Stage.Sites.NameOf(handle.Site)} at another site");

    [MethodImpl(AggressiveInlining)]
    public readonly Part PartOf(int ticket) => Stage.Parts[Memory.Read<Ticket>(ticket).Part];

    /// <summary>Notes that a part may have someone to serve.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Touch(Part part)
    {
        foreach (int touched in Touched)
            if (touched == part.Index) return;
        Stage.Touched[TouchedCount++] = part.Index;
    }

    /// <summary>
    /// Serves all who can now be served. That waits for the end of each operation, when all is in order.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Settle()
    {
        if (TouchedCount > 0) ServeTouched();
    }

    [MethodImpl(AggressiveInlining)]
    public void Trace(TraceEvent what, int strand, Part? part = null, double? amount = null)
    {
        if (IsTraced) Stage.Tracer!.Write(ref this, what, strand, part, amount);
    }

    [MethodImpl(AggressiveInlining)]
    public void SendToSelf(MessageKind kind, int subject, long serial, long after, sbyte priority = 0) =>
        Memory.Sim.Send(SiteIndex, after, new(kind, subject, serial), priority);

    static void ThrowOutside() => throw new RoutineException(
        "This can be used only while a routine runs. The constructor makes the parts, and Start begins the run.");

    static void ThrowStale() => throw new RoutineException(
        "it started a routine or a wait a second time. Call its method again for each time");

    [MethodImpl(AggressiveOptimization)]
    void ServeTouched()
    {
        Part[] parts = Stage.Parts;
        int[] touched = Stage.Touched;
        while (TouchedCount > 0)
        {
            int first = 0;
            for (int other = 1; other < TouchedCount; other++)
                if (parts[touched[other]].Turn < parts[touched[first]].Turn) first = other;
            if (!parts[touched[first]].ServeOne(ref this)) touched[first] = touched[--TouchedCount];
        }
    }

    static class OfThread
    {
        [ThreadStatic]
        public static void* Scene;
    }
}
