namespace Pdes.Routines;

/// <summary>
/// A routine that has been launched, such as one patient. This is a plain value, which may be kept or stored. It serves
/// at the site where it was made, and there an entity that has travelled away counts as having ended.
/// </summary>
public readonly record struct Entity
{
    internal Entity(Handle handle) => Handle = handle;

    /// <summary>From 1, and the same on any number of ranks. The trace goes by it.</summary>
    public long Number => Handle.Number;

    public bool HasEnded => Strands.Find(ref Scene.Current, Handle) == 0;

    internal Handle Handle { get; }

    /// <summary>Waits until it has ended.</summary>
    public Routine Wait() => new(Replies.PlanEnd(Handle));

    /// <summary>Breaks into what it waits for, or else into its next wait. False if it has ended.</summary>
    public bool Interrupt(int cause = 0)
    {
        ref Scene scene = ref Scene.Current;
        int strand = Strands.Find(ref scene, Handle);
        if (strand != 0) Interrupts.Send(ref scene, strand, cause);
        scene.Settle();
        return strand != 0;
    }

    /// <summary>Ends it there, with its <c>using</c> and <c>finally</c> blocks run. False if it has ended.</summary>
    public bool Cancel()
    {
        ref Scene scene = ref Scene.Current;
        int strand = Strands.Find(ref scene, Handle);
        if (strand != 0) Interrupts.Cancel(ref scene, strand);
        scene.Settle();
        return strand != 0;
    }

    public override string ToString() => $"entity {Number}";
}

/// <summary>
/// A routine with a result that has been launched. The result is kept until it has been awaited once.
/// </summary>
public readonly struct Entity<T>
{
    readonly Handle result;

    internal Entity(Handle entity, Handle result)
    {
        Plain = new(entity);
        this.result = result;
    }

    /// <summary>The same entity, to interrupt or cancel.</summary>
    public Entity Plain { get; }

    /// <summary>Waits for its result.</summary>
    public Routine<T> Wait() => new(Replies.PlanValue(result, Values.BytesOf<T>()));
}

/// <summary>
/// An answer that one routine waits for and another gives, as a part waits for its batch to be baked. This is a plain
/// value, which may be put in a store. It can be awaited once.
/// </summary>
public readonly struct Reply<T> where T : unmanaged
{
    readonly Handle handle;

    internal Reply(Handle handle) => this.handle = handle;

    /// <summary>Waits for the answer.</summary>
    public Routine<T> Wait() => new(Replies.PlanValue(handle, Values.BytesOf<T>()));

    /// <summary>False if the one who asked has given up waiting.</summary>
    public unsafe bool Give(T answer)
    {
        ref Scene scene = ref Scene.Current;
        *(T*)scene.Stage.Result = answer;
        bool isWanted = Replies.TryGive(ref scene, handle);
        scene.Settle();
        return isWanted;
    }
}
