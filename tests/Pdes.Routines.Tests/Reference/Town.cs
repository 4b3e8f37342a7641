using Pdes.Routines.Tests.Programs;

namespace Pdes.Routines.Tests.Reference;

/// <summary>The clock of the plain interpreter, which orders simultaneous events as the manual says.</summary>
sealed class Timeline
{
    readonly PriorityQueue<(Town Town, Action Action), (long Time, int Depth, int Priority, int Sender, long Serial)>
        events = new();

    long serial;
    int depth;

    public long Now { get; private set; }

    public List<string> Log { get; } = [];

    public void Schedule(Town from, Town to, long after, int priority, Action action) =>
        events.Enqueue((to, action), (Now + after, after == 0 ? depth + 1 : 0, priority, from.Index, serial++));

    public void RunUntil(long end)
    {
        while (events.TryDequeue(out var next, out var key) && key.Time < end)
        {
            (Now, depth) = (key.Time, key.Depth);
            next.Action();
            next.Town.RunReady();
        }

        Now = end;
    }
}

/// <summary>
/// One site of the plain interpreter. Its state is ordinary objects, and it searches all of them each time.
/// </summary>
sealed class Town
{
    readonly Queue<Action> ready = [];
    long launched;

    public Town(Timeline timeline, int index, int count)
    {
        (Timeline, Index, Count) = (timeline, index, count);
        Pools = new(timeline);
        BeginShift(0);
    }

    public Timeline Timeline { get; }

    public int Index { get; }

    public int Count { get; }

    public PlainPools Pools { get; }

    public PlainTank Tank { get; } = new();

    /// <summary>The last is that of the questions.</summary>
    public PlainStore[] Stores { get; } =
        [.. Playbook.StoreSizes.Append(int.MaxValue).Select(size => new PlainStore(size))];

    public List<Request>[] Signals { get; } =
        [.. Enumerable.Range(0, Playbook.Signals).Select(_ => new List<Request>())];

    public Fiber?[] Slots { get; } = new Fiber[Playbook.Slots];

    public long NextEntity() => 1 + Index + Count * launched++;

    public void After(long time, Action action, int priority = 0) =>
        Timeline.Schedule(this, this, time, priority, action);

    public void MakeReady(Action turn) => ready.Enqueue(turn);

    public void Settle()
    {
        while (Pools.ServeOne() || Tank.ServeOne() || Stores.Any(store => store.ServeOne()))
        {
        }
    }

    public void RunReady()
    {
        for (Settle(); ready.TryDequeue(out Action? turn); Settle()) turn();
    }

    void BeginShift(int shift)
    {
        int[] counts = Playbook.PoolSizes[^1];
        Pools.Sizes[^1] = counts[shift % counts.Length];
        After(Playbook.ShiftLength, () => BeginShift(shift + 1), priority: -1);
    }
}
