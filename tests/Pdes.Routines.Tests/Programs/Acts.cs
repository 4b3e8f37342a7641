namespace Pdes.Routines.Tests.Programs;

/// <summary>One step of a random program. Its outcome is a number, which goes to the log.</summary>
abstract record Act;

/// <summary>A wait with no result.</summary>
abstract record Wait : Act;

sealed record Pause(int Time) : Wait;

sealed record Listen(int Signal) : Wait;

sealed record Pour(bool Adds, int Amount, int Priority) : Wait;

sealed record Shelve(int Store, int Item, int Priority) : Wait;

sealed record Join(int Slot) : Wait;

/// <summary>A script that catches its interrupts.</summary>
sealed record Shielded(Act[] Script) : Wait;

sealed record AllOfWaits(Wait[] Waits) : Wait;

/// <summary>A wait for a number.</summary>
abstract record Query : Act;

/// <param name="Parity">Of the item that it wants; null for any.</param>
sealed record Fetch(int Store, int? Parity, int Priority) : Query;

sealed record Call(Act[] Script) : Query;

sealed record Catch(Act[] Script) : Query;

sealed record FirstOfWaits(Wait[] Waits) : Query;

/// <summary>It is given up after a time, on an interrupt, or when another wait ends.</summary>
sealed record Limited(Act Inner, Limit Limit) : Act;

sealed record Limit(int? Time, bool Tries, Wait? Other);

sealed record FirstOfQueries(Query[] Queries) : Act;

sealed record BothQueries(Query First, Query Second) : Act;

sealed record Claim(int[] Pools, bool IsAny, int Priority, bool Preempts);

sealed record Use(Claim Claim, Limit? Limit, Act[] Script) : Act;

sealed record UseFirst(Claim One, Claim Other, Act[] Script) : Act;

sealed record UseBoth(Claim One, Claim Other, int Patience, Act[] Script) : Act;

sealed record Finally(Act[] Script) : Act;

sealed record Spawn(Act[] Script, int Slot) : Act;

sealed record SpawnAndCollect(Act[] Script) : Act;

sealed record Disturb(int Slot, bool Cancels) : Act;

sealed record Fire(int Signal) : Act;

sealed record Resize(int Pool, int Size) : Act;

/// <summary>Leaves a reply in a store, and waits a while for it.</summary>
sealed record Ask(int Patience) : Act;

sealed record Answer(int Value) : Act;

/// <summary>Starts a script at another site: by a message, or by an entity that runs it at both.</summary>
sealed record Export(Act[] Script, int Offset, int Delay, bool Travels) : Act;

/// <summary>What each site has, and what it launches at which gaps.</summary>
sealed record Playbook(int Sites, (int Gap, Spawn Act)[] Sources)
{
    public const int Slots = 3, Signals = 2, TankSize = 10, TankStart = 4, ShiftLength = 7, RouteTime = 2;

    /// <summary>The last has shifts.</summary>
    public static readonly int[][] PoolSizes = [[1], [3], [2], [1], [2, 0, 3]];

    public static readonly bool[] ArePreemptive = [false, false, true, true, false];
    public static readonly int[] StoreSizes = [2, int.MaxValue];

    public static string Scenario =>
        $"tick = 1\nroute = {RouteTime}\n"
        + $"shifts = {{ counts = [{string.Join(", ", PoolSizes[^1])}], every = {ShiftLength} }}\n";
}
