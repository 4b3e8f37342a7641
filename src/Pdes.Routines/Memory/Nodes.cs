namespace Pdes.Routines;

enum NodeKind : byte
{
    Free,
    Strand,

    /// <summary>The frame of one call of a routine.</summary>
    Call,
    Guard,
    Race,
    Reply,
    Group,

    // The rest are tickets.

    /// <summary>What a strand asks of a part.</summary>
    Request,

    /// <summary>A request that holds units of pools.</summary>
    Grant,

    /// <summary>A grant that has been preempted, and is now an interrupt on its way.</summary>
    Revoked,

    /// <summary>A result, an item in a store, an interrupt, or an entity that is arriving.</summary>
    Value,
}

/// <summary>How every node begins.</summary>
struct NodeHead
{
    /// <summary>In <see cref="Link"/>, for what has been planned and not yet started.</summary>
    public const int Planned = -1;

    public NodeKind Kind;
    public byte SizeClass;

    /// <summary>A call's routine, a race's count of branches, a branch's number, or the bytes of a value.</summary>
    public ushort Detail;

    /// <summary>The next in its list. For a call or a guard, that is the one below it on the stack.</summary>
    public int Link;
}

enum StrandStatus : byte
{
    Running,

    /// <summary>What it has just asked for has come at once.</summary>
    Served,
    Waiting,
    Ready,
}

/// <summary>Why a strand is ready.</summary>
enum Cue : byte
{
    Enter,
    Done,
    Interrupted,
    Cancelled,
    Travel,
}

/// <summary>One line of execution: an entity, or a branch of a race within one.</summary>
struct Strand
{
    /// <summary>In <see cref="Timer"/>, for a hold with no end.</summary>
    public const long Endless = -1;

    public NodeHead Head;

    /// <summary>The innermost call or guard.</summary>
    public int Top;

    /// <summary>The ticket or race that it waits for, and once that is done, the result.</summary>
    public int Wait;

    /// <summary>The serial number of the timer that ends its hold.</summary>
    public long Timer;

    public long EntityNumber;

    /// <summary>The strand that is the entity itself.</summary>
    public int Root;

    /// <summary>A branch's race, or the reply that an entity gives as it ends.</summary>
    public int Owner;

    /// <summary>Of the entity. Only its root counts them.</summary>
    public int Grants;

    /// <summary>The first that it has yet to get.</summary>
    public int Interrupts;

    public StrandStatus Status;
    public Cue Cue;
    public bool IsBranch;
    public bool IsCancelled;

    /// <inheritdoc cref="Lane.GrantOffset"/>
    public sbyte GrantOffset;
}

/// <summary>
/// What is to be waited for: a hold, or a node of a site. It is one word, so that it stays in a register.
/// </summary>
readonly struct Plan
{
    // A hold's are above 0, and the default is no plan.
    readonly long bits;

    Plan(long bits) => this.bits = bits;

    public bool IsHold => bits > 0;

    public long Ticks => bits + Strand.Endless - 1;

    /// <summary>Not for a hold.</summary>
    public int Node => (int)bits;

    public int Site => ~(int)(bits >> 32);

    public static Plan OfHold(long ticks) => new(ticks - Strand.Endless + 1);

    public static Plan OfNode(int node, int site) => new((long)~site << 32 | (uint)node);
}

/// <summary>Where a value goes in a larger result.</summary>
readonly record struct Nest(ushort Offset, ushort Bytes);

/// <summary>A place on the stack at which a deadline or an interrupt ends what is above it.</summary>
struct Guard
{
    public NodeHead Head;
    public Plan Inner;

    /// <summary>The ticks to the deadline; negative for a guard against interrupts.</summary>
    public long Patience;

    public long Timer;
    public int Strand;

    /// <summary>The result begins with a flag that says whether there is a value.</summary>
    public Nest Value;
}

enum RaceKind : byte
{
    All,

    /// <summary>The result has the index of the first to end.</summary>
    First,

    /// <summary>The result has a flag that says whether branch 0 was the first.</summary>
    Unless,
}

/// <summary>Several waits at once. Its lanes follow it.</summary>
struct Race
{
    public NodeHead Head;
    public int Parent;
    public int Result;
    public int Unfinished;
    public ushort IndexOffset;
    public RaceKind Kind;
}

struct Lane
{
    public Plan Plan;

    /// <summary>The strand that runs it, while it does.</summary>
    public int Branch;

    public Nest Value;

    /// <summary>Where its value has a grant; negative if it has none.</summary>
    public sbyte GrantOffset;

    /// <summary>The grant that it has ended with, to give back if the race is abandoned.</summary>
    public GrantKey Grant;
}

/// <summary>A result that is still to come, or to be collected. Its value follows it.</summary>
struct ReplyState
{
    public NodeHead Head;
    public TicketLine Waiters;
    public long Serial;

    /// <summary>The entity whose end it is; 0 if any may give it.</summary>
    public int Producer;

    public bool IsGiven;
}

/// <summary>What the user's code keeps of a node. The number tells it from a later node in the same place.</summary>
readonly record struct Handle(int Node, int Site, long Number);

/// <summary>
/// The same for a grant, in one word: the node, and the low bits of a number that no other grant has.
/// </summary>
readonly record struct GrantKey(long Bits)
{
    // An LP has at most 1 GB.
    const int NodeBits = 27;

    public int Node => (int)Bits & ((1 << NodeBits) - 1);

    public static GrantKey Of(int node, long number) => new(number << NodeBits | (uint)node);
}
