using Pdes.Routines.Tests.Programs;
using Values = System.Collections.Generic.Dictionary<int, object?>;

namespace Pdes.Routines.Tests.Reference;

/// <summary>Runs a playbook by the manual's rules, with tasks and lists and nothing of the simulator.</summary>
sealed class Interpreter
{
    readonly Timeline timeline = new();

    public Interpreter(Playbook book, long end)
    {
        Towns = [.. Enumerable.Range(0, book.Sites).Select(index => new Town(timeline, index, book.Sites))];
        foreach (Town town in Towns)
        {
            // The routine Start is the first entity.
            town.NextEntity();
            foreach ((int gap, Spawn act) in book.Sources)
                Launch(town, fiber => Source(fiber, gap + town.Index % 2, act));
            town.RunReady();
        }

        timeline.RunUntil(end);
        foreach (Town town in Towns) town.Pools.ReleaseAll();
    }

    public Town[] Towns { get; }

    public List<string> Log => timeline.Log;

    static Fiber Launch(Town town, Func<Fiber, Task<int>> body)
    {
        var fiber = new Fiber(town, town.NextEntity());
        fiber.Start(body);
        return fiber;
    }

    static void Watch(Request request, Fiber? entity)
    {
        if (entity is { HasEnded: false }) request.Join(entity.Watchers, request);
        else request.Complete();
    }

    static PlainLane LaneOf(Claim claim) => new(request => request.Fiber.Town.Pools.Ask(request, claim));

    static async Task<object?> Await(Fiber fiber, PlainLane lane, Action? waits = null)
    {
        if (lane.Wait is not null) return await fiber.Await(lane.Wait, waits) ?? 0;
        waits?.Invoke();
        return await lane.Code!(fiber);
    }

    /// <summary>Null if the time ran out.</summary>
    static async Task<object?> Within(Fiber fiber, PlainLane lane, int time)
    {
        object? deadline = new();
        try
        {
            return await Await(fiber, lane, waits: () => fiber.Town.After(time, Expire, priority: 1));
        }
        catch (Cancellation cancellation) when (cancellation.Deadline == deadline)
        {
            return null;
        }
        finally
        {
            deadline = null;
        }

        void Expire()
        {
            if (deadline is { } own) fiber.Abort(() => new Cancellation(own));
        }
    }

    static async Task<object?> Try(Fiber fiber, PlainLane lane)
    {
        try
        {
            return await Await(fiber, lane);
        }
        catch (Interruption)
        {
            return null;
        }
    }

    static async Task<Values> Race(Fiber fiber, bool needsAll, params PlainLane[] lanes) =>
        (Values)(await fiber.Await(PlainRace.Of(needsAll, lanes)))!;

    static int NumberOf(object? value) => value switch
    {
        null => -1,
        Values firstOf => firstOf.Keys.Single(),
        _ => (int)value,
    };

    async Task<int> Source(Fiber fiber, int gap, Spawn act)
    {
        while (true)
        {
            await Do(fiber, new Pause(gap));
            await Do(fiber, act);
        }
    }

    void Note(Fiber fiber, string what, int outcome) =>
        Log.Add($"Site {fiber.Town.Index} at time {timeline.Now}: {fiber.Entity} {what} {outcome}");

    async Task<int> Run(Fiber fiber, Act[] script)
    {
        int sum = 0;
        foreach (Act act in script)
        {
            int outcome = await Do(fiber, act);
            Note(fiber, act.GetType().Name, outcome);
            sum = (sum + outcome) % 1000;
        }

        return sum;
    }

    async Task<int> Caught(Fiber fiber, Act[] script)
    {
        try
        {
            return await Run(fiber, script);
        }
        catch (Interruption interruption)
        {
            return interruption.Revoked is { } grant ? -10 - grant.Pool : -interruption.Cause;
        }
    }

    async Task<int> Shield(Fiber fiber, Act[] script)
    {
        Note(fiber, "shielded", NumberOf(await Try(fiber, LaneOf(new Call(script)))));
        return 0;
    }

    PlainLane LaneOf(Act act) => act switch
    {
        Pause(var time) => new(request => Pause(request, time)),
        Listen(var signal) => new(request => request.Join(request.Fiber.Town.Signals[signal], request)),
        Pour pour => new(request => request.Fiber.Town.Tank.Ask(request, pour)),
        Shelve(var store, var item, var priority) =>
            new(request => request.Fiber.Town.Stores[store].Put(request, item, priority)),
        Fetch(var store, var parity, var priority) =>
            new(request => request.Fiber.Town.Stores[store].Get(request, parity, priority)),
        Join(var slot) => new(request => Watch(request, request.Fiber.Town.Slots[slot])),
        AllOfWaits(var waits) => new(PlainRace.Of(needsAll: true, [.. waits.Select(LaneOf)])),
        FirstOfWaits(var waits) => new(PlainRace.Of(needsAll: false, [.. waits.Select(LaneOf)])),
        Shielded(var script) => new(null, fiber => Shield(fiber, script)),
        Catch(var script) => new(null, fiber => Caught(fiber, script)),
        _ => new(null, fiber => Run(fiber, ((Call)act).Script)),
    };

    static void Pause(Request request, int time)
    {
        bool stands = true;
        request.Withdraw = () => stands = false;
        request.Fiber.Town.After(time, () =>
        {
            if (stands) request.Complete();
        });
    }

    async Task<object?> Limited(Fiber fiber, PlainLane lane, Limit? limit) => limit switch
    {
        null => await Await(fiber, lane),
        { Time: { } time } => await Within(fiber, lane, time),
        { Tries: true } => await Try(fiber, lane),
        _ => (await Race(fiber, needsAll: false, lane, LaneOf(limit.Other!))).TryGetValue(0, out object? value)
            ? value ?? 0
            : null,
    };

    async Task<int> Do(Fiber fiber, Act act)
    {
        Town town = fiber.Town;
        switch (act)
        {
            case Wait: await Await(fiber, LaneOf(act)); return 0;
            case Query: return NumberOf(await Await(fiber, LaneOf(act)));
            case Limited(Wait wait, var limit): return await Limited(fiber, LaneOf(wait), limit) is null ? 0 : 1;
            case Limited(var query, var limit): return NumberOf(await Limited(fiber, LaneOf(query), limit));
            case FirstOfQueries([var one, var other]):
                (int index, object? value) = (await Race(fiber, needsAll: false, LaneOf(one), LaneOf(other))).Single();
                return index + 2 * NumberOf(value);
            case BothQueries(var one, var other):
                Values both = await Race(fiber, needsAll: true, LaneOf(one), LaneOf(other));
                return NumberOf(both[0]) + 3 * NumberOf(both[1]);
            case SpawnAndCollect(var script):
                Fiber child = Launch(town, own => Caught(own, script));
                return NumberOf(await fiber.Await(request => Watch(request, child)));
            case Ask(var patience):
                var reply = new PlainReply();
                await fiber.Await(request => town.Stores[^1].Put(request, reply, priority: 0));
                return NumberOf(await Within(fiber, new(reply.Wait), patience));
            case Answer(var answer):
                object? asked =
                    await Within(fiber, new(request => town.Stores[^1].Get(request, null, priority: 0)), time: 2);
                return asked is PlainReply question && question.Give(answer) ? 1 : 0;
            case Use or UseFirst or UseBoth or Finally: return await DoAround(fiber, act);
            default: return DoAtOnce(town, act);
        }
    }

    async Task<int> DoAround(Fiber fiber, Act act)
    {
        switch (act)
        {
            case Use(var claim, var limit, var script):
                using (var grant = (PlainGrant?)await Limited(fiber, LaneOf(claim), limit))
                    return grant is null ? -1 : (limit is null ? grant.Pool : 0) + await Run(fiber, script);
            case UseFirst(var one, var other, var script):
                (int index, object? won) = (await Race(fiber, needsAll: false, LaneOf(one), LaneOf(other))).Single();
                using ((PlainGrant)won!) return index + await Run(fiber, script);
            case UseBoth(var one, var other, var patience, var script):
                var race = new PlainLane(PlainRace.Of(needsAll: true, LaneOf(one), LaneOf(other)));
                if (await Within(fiber, race, patience) is not Values both) return -1;
                using ((PlainGrant)both[0]!)
                using ((PlainGrant)both[1]!) return await Run(fiber, script);
            default:
                try
                {
                    return await Run(fiber, ((Finally)act).Script);
                }
                finally
                {
                    Note(fiber, "finally", 0);
                }
        }
    }

    int DoAtOnce(Town town, Act act)
    {
        int outcome = 0;
        switch (act)
        {
            case Spawn(var script, var slot): town.Slots[slot] = Launch(town, fiber => Shield(fiber, script)); break;
            case Disturb(var slot, var cancels) when town.Slots[slot] is { HasEnded: false } victim:
                if (cancels) victim.Cancel();
                else victim.Interrupt(new(slot + 2, revoked: null));
                outcome = 1;
                break;
            case Fire(var signal):
                for (; town.Signals[signal] is [var first, ..]; outcome++)
                {
                    town.Signals[signal].RemoveAt(0);
                    first.Complete();
                }

                break;
            case Resize(var pool, var size):
                town.Pools.Sizes[pool] = size;
                town.Settle();
                return town.Pools.WaitingFor(pool);
            case Export export: Export(town, export); break;
        }

        town.Settle();
        return outcome;
    }

    void Export(Town from, Export export)
    {
        Town to = Towns[(from.Index + export.Offset) % Towns.Length];
        long time = Playbook.RouteTime + export.Delay;
        if (export.Travels)
        {
            Launch(from, Roam);
            return;
        }

        var sent = new Fiber(to, from.NextEntity());
        timeline.Schedule(from, to, time, priority: 0, () => sent.Start(fiber => Shield(fiber, export.Script)));

        async Task<int> Roam(Fiber fiber)
        {
            await Shield(fiber, export.Script);
            await fiber.Travel(to, time);
            return await Shield(fiber, export.Script);
        }
    }
}
