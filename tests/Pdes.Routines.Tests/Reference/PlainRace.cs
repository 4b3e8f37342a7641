namespace Pdes.Routines.Tests.Reference;

/// <summary>A plain wait, or else code, which gets a fiber of its own.</summary>
sealed record PlainLane(Begin? Wait, Func<Fiber, Task<int>>? Code = null);

/// <summary>Its result is the value of each lane that has ended, by index.</summary>
sealed class PlainRace(Request whole, PlainLane[] lanes, bool needsAll)
{
    readonly Dictionary<int, object?> values = [];
    readonly Action?[] stops = new Action[lanes.Length];
    bool isOver;

    public static Begin Of(bool needsAll, params PlainLane[] lanes) =>
        whole => new PlainRace(whole, lanes, needsAll).Begin();

    void Begin()
    {
        whole.Withdraw = Abandon;
        if (lanes is []) whole.Complete(values);
        for (int index = 0; index < lanes.Length && !isOver; index++)
        {
            if (lanes[index].Code is null) BeginWait(index);
            else BeginCode(index);
        }
    }

    void BeginCode(int index)
    {
        var branch = new Fiber(whole.Fiber.Town, whole.Fiber.Entity);
        stops[index] = branch.Cancel;
        branch.Start(lanes[index].Code!, result => End(index, result));
    }

    void BeginWait(int index)
    {
        Town town = whole.Fiber.Town;
        var request = new Request(whole.Fiber);
        lanes[index].Wait!(request);
        town.Settle();
        if (isOver && !request.IsDone) request.Withdraw();
        else if (isOver) (request.Value as PlainGrant)?.Release();
        else if (request.IsDone) End(index, request.Value);
        else (stops[index], request.Completed) = (request.Withdraw, () => End(index, request.Value));
        town.Settle();
    }

    void End(int index, object? value)
    {
        (values[index], stops[index]) = (value, null);
        if (needsAll && values.Count < lanes.Length) return;
        Stop();
        whole.Complete(values);
    }

    void Stop()
    {
        isOver = true;
        foreach (Action? stop in stops) stop?.Invoke();
    }

    void Abandon()
    {
        Stop();
        foreach (PlainGrant grant in values.OrderBy(lane => lane.Key).Select(lane => lane.Value).OfType<PlainGrant>())
            grant.Release();
    }
}
