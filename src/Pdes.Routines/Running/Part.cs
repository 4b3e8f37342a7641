namespace Pdes.Routines;

/// <summary>
/// A pool, a store, a measure or the like. Keep it in a field of the model, where the simulator finds it. Each site has
/// its own state of it.
/// </summary>
public abstract class Part
{
    static long made;

    int index = -1;

    private protected Part(string? name)
    {
        Name = name ?? "";
        Birth = Interlocked.Increment(ref made);
    }

    /// <summary>What its metrics begin with. One that was given no name has that of its field.</summary>
    public string Name { get; private set; }

    /// <summary>It gives the order in which a model made its parts.</summary>
    internal long Birth { get; }

    internal int Index
    {
        [MethodImpl(AggressiveInlining)]
        get => index >= 0 ? index : throw Unknown();
    }

    internal Label Label { get; private set; }

    /// <summary>Of parts that have someone to serve at one moment, the least goes first.</summary>
    internal virtual int Turn => Index + 1;

    /// <summary>All that gives its bytes in a site's memory their meaning.</summary>
    internal virtual string Outline => Naming.Outline(GetType());

    /// <summary>The metric of it that a result leads with, if any.</summary>
    internal virtual string? Headline => null;

    /// <summary>What it does by the time of day, if anything.</summary>
    internal virtual string? Clock => null;

    /// <summary>The word at which its state lies.</summary>
    private protected int At
    {
        [MethodImpl(AggressiveInlining)]
        get => field > 0 ? field : throw Unknown();
        set;
    }

    public override string ToString() => Name;

    internal void Enlist(int number, string path, Setup setup)
    {
        if (index >= 0)
            throw new RoutineException($"'{path}' is static, or shared with another model. Make each model its own.");
        index = number;
        if (Name.Length == 0) Name = path;
        Label = setup.NewLabel(Name);
        Declare(setup);
    }

    internal virtual void Prepare(TimeScale time)
    {
    }

    /// <summary>At each site, before any routine runs.</summary>
    internal virtual void Start(ref Scene scene)
    {
    }

    /// <summary>Completes a request at once, or puts it in line.</summary>
    internal virtual void Begin(ref Scene scene, int ticket) => throw new NotSupportedException();

    /// <summary>Takes a request out of its line, or a grant back, and frees it.</summary>
    internal virtual void Withdraw(ref Scene scene, int ticket) => throw new NotSupportedException();

    /// <summary>After <see cref="Scene.Touch"/>, completes one request. False if none can be.</summary>
    internal virtual bool ServeOne(ref Scene scene) => false;

    /// <summary>A message that it has sent to itself has come.</summary>
    internal virtual void Wake(ref Scene scene)
    {
    }

    internal virtual void Finish(ref Scene scene)
    {
    }

    internal virtual void Summarize(Summary summary)
    {
    }

    /// <summary>For a row of the trace: what it holds or has in use, and how many wait for it.</summary>
    internal virtual (double? Level, int? Waiting) Gauge(ref Scene scene) => default;

    internal virtual void TraceWait(ref Scene scene, int ticket) =>
        scene.Trace(TraceEvent.Waits, scene.Memory.Read<Ticket>(ticket).Strand, this);

    /// <summary>What a request waits for, as words that follow "waits".</summary>
    internal virtual string DescribeWait(ref Scene scene, int ticket) => $"for {Name}";

    private protected virtual void Declare(Setup setup)
    {
    }

    /// <summary>A request that is yet to be started, with room for a value.</summary>
    [MethodImpl(AggressiveInlining)]
    private protected ref Ticket NewRequest(ref Scene scene, out Plan plan, int valueBytes = 0, int moreBytes = 0)
    {
        int part = Index;
        ref Ticket ticket = ref scene.NewPlanned<Ticket>(NodeKind.Request, out plan, valueBytes + moreBytes);
        ticket.Head.Detail = (ushort)valueBytes;
        ticket.Part = part;
        return ref ticket;
    }

    [MethodImpl(AggressiveInlining)]
    private protected static double Checked(double priority) => double.IsNaN(priority) ? throw NoPriority() : priority;

    private protected RoutineException Unknown() => new(
        $"it used a {GetType().Name.Split('`')[0]}{(Name.Length > 0 ? $", '{Name}'," : "")} that the model's fields "
        + "did not lead to once its constructor had run. Make it there, and keep it in a field");

    static RoutineException NoPriority() => new("a priority must be a number, but is NaN");
}
