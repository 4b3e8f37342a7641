namespace Pdes.Routines;

/// <summary>What is to be thrown at the strand that runs.</summary>
enum Upset : byte
{
    None,
    Interrupted,
    Cancelled,
    Failed,
}

/// <summary>One event at one site. It lies on the stack, and the calls of a routine find it through their thread.</summary>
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

    public bool IsTraced;
    public Upset Upset;
    public Disturbance Disturbance;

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

    public readonly long Now => Memory.Sim.Now;

    public readonly int SiteIndex => Memory.Sim.Self;

    public readonly SiteState* Site => Memory.Site;

    /// <summary>Makes it the thread's own, until <see cref="Close"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Open(ref Scene scene, Stage stage, SiteState* site, in Context<RoutineMessage> sim)
    {
        scene.Memory.Sim = sim;
        scene.Memory.Site = site;
        scene.Memory.Open();
        scene.Stage = stage;
        scene.Account = stage.Sites.Names.Length > 0 ? sim.Self : 0;
        scene.IsTraced = sim.IsRecording && stage.Tracer is not null;
        OfThread.Scene = Unsafe.AsPointer(ref scene);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Close(Stage stage)
    {
        OfThread.Scene = null;

        // An event that has failed may be undone, and the run go on.
        if (stage.Touched.Count > 0) stage.Touched.Clear();
    }

    [MethodImpl(AggressiveInlining)]
    public readonly long NextSerial() => ++Site->Serial;

    [MethodImpl(AggressiveInlining)]
    public Plan PlanHold(long ticks)
    {
        Unstarted++;
        return new(Plan.Hold, ticks);
    }

    [MethodImpl(AggressiveInlining)]
    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref T NewPlanned<T>(NodeKind kind, out Plan plan, int bytesBehind = 0) where T : unmanaged
    {
        ref T node = ref Memory.New<T>(kind, out int at, bytesBehind);
        Unsafe.As<T, NodeHead>(ref node).Link = NodeHead.Planned;
        Unstarted++;
        plan = new(at, SiteIndex);
        return ref node;
    }

    /// <summary>Takes a plan from the user's code, which may do so only once.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Claim(Plan plan)
    {
        if (Unstarted == 0) ThrowStale();
        Unstarted--;
        if (plan.Node == Plan.Hold) return;
        if (plan.Node == 0 || plan.Value != SiteIndex) ThrowStale();
        ref NodeHead head = ref Memory.Edit<NodeHead>(plan.Node);
        if (head.Link != NodeHead.Planned) ThrowStale();
        head.Link = 0;
    }

    /// <summary>The node that a handle was made for, if it is of this site.</summary>
    public readonly int NodeOf(Handle handle, string what) => handle.Node == 0 || handle.Site == SiteIndex
        ? handle.Node
        : throw new RoutineException($"it used {what} of site {Stage.Sites.NameOf(handle.Site)}, which is of use only there");

    [MethodImpl(AggressiveInlining)]
    public readonly Part PartOf(int ticket) => Stage.Parts[Memory.Read<Ticket>(ticket).Part];

    /// <summary>Notes that a part may have someone to serve.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Touch(Part part)
    {
        foreach (Part touched in CollectionsMarshal.AsSpan(Stage.Touched))
            if (touched == part) return;
        Stage.Touched.Add(part);
    }

    /// <summary>Serves all who can now be served. That waits for the end of each operation, when all is in order.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Settle()
    {
        if (Stage.Touched.Count > 0) ServeTouched();
    }

    [MethodImpl(AggressiveInlining)]
    public void Trace(TraceEvent what, int strand, Part? part = null, double? amount = null)
    {
        if (IsTraced) Stage.Tracer!.Write(ref this, what, strand, part, amount);
    }

    [MethodImpl(AggressiveInlining)]
    public void SendToSelf(MessageKind kind, int subject, long serial, long after, sbyte priority = 0) =>
        Memory.Sim.Send(SiteIndex, after, new() { Kind = kind, Subject = subject, Serial = serial }, priority);

    static void ThrowOutside() => throw new RoutineException(
        "This can be used only while a routine runs. The constructor reads keys and makes parts, and Start begins the run.");

    static void ThrowStale() => throw new RoutineException(
        "it started a routine or a wait a second time. Call its method again for each time");

    void ServeTouched()
    {
        List<Part> touched = Stage.Touched;
        while (touched.Count > 0)
        {
            int first = 0;
            for (int other = 1; other < touched.Count; other++)
                if (touched[other].Turn < touched[first].Turn) first = other;
            if (!touched[first].ServeOne(ref this)) touched.RemoveAt(first);
        }
    }

    static class OfThread
    {
        [ThreadStatic]
        public static void* Scene;
    }
}
