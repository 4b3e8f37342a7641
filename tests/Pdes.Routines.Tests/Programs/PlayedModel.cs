namespace Pdes.Routines.Tests.Programs;

/// <summary>Runs a playbook as routines.</summary>
sealed class PlayedModel(ScenarioKeys keys, Playbook book, bool prints) : RoutineModel
{
    readonly Pool[] pools = [.. Playbook.PoolSizes.Select((sizes, index) => sizes.Length > 1
        ? keys.Pool("shifts", name: $"pool{index}")
        : new Pool($"pool{index}", sizes[0], Playbook.ArePreemptive[index]))];

    readonly Container tank = new("tank", Playbook.TankSize, Playbook.TankStart);
    readonly Store<int>[] stores =
        [.. Playbook.StoreSizes.Select((size, index) => new Store<int>($"store{index}", size))];
    readonly Store<Reply<int>> questions = new("questions");
    readonly Signal[] signals = [.. Enumerable.Range(0, Playbook.Signals).Select(_ => new Signal())];
    readonly Variable<Entity>[] slots = [.. Enumerable.Range(0, Playbook.Slots).Select(_ => new Variable<Entity>())];
    readonly Route route = new(keys.Duration("route"));

    // A hash of the log in its order, so that the digest depends on all of it.
    readonly Variable<uint> hash = new();
    readonly Counter hashes = new("hashes");

    protected override async Routine Start()
    {
        foreach ((int gap, Spawn act) in book.Sources) Launch(Source(gap + Site % 2, act));
    }

    static int OutcomeOf(int? result) => result ?? -1;

    static Routine<T?> Limit<T>(Routine<T> routine, Limit limit, Routine other) where T : struct => limit switch
    {
        { Time: { } time } => routine.Within(time),
        { Tries: true } => Try(routine),
        _ => routine.Unless(other),
    };

    async Routine Source(int gap, Spawn act)
    {
        while (true)
        {
            await Hold(gap);
            await Do(act);
        }
    }

    void Log(string what, int outcome)
    {
        hash.Value = hash.Value * 31 + (uint)(outcome + 7 * Self.Number + what.Length);
        hashes.Add(hash.Value);
        if (prints) Print($"{Self.Number} {what} {outcome}");
    }

    async Routine<int> Run(Act[] script)
    {
        int sum = 0;
        foreach (Act act in script)
        {
            int outcome = await Do(act);
            Log(act.GetType().Name, outcome);
            sum = (sum + outcome) % 1000;
        }

        return sum;
    }

    async Routine<int> Caught(Act[] script)
    {
        try
        {
            return await Run(script);
        }
        catch (InterruptException interrupt)
        {
            return interrupt.PreemptedFrom is Pool pool ? -10 - Array.IndexOf(pools, pool) : -interrupt.Cause;
        }
    }

    async Routine Shield(Act[] script) => Log("shielded", OutcomeOf(await Try(Run(script))));

    async Routine Roam(Export export)
    {
        await Shield(export.Script);
        await Cross(export);
        await Shield(export.Script);
    }

    async Routine Cross(Export export) => await Try(route.To((Site + export.Offset) % SiteCount, export.Delay));

    Routine PlanOf(Wait wait) => wait switch
    {
        Pause(var time) => Hold(time),
        Listen(var signal) => signals[signal].Wait(),
        Pour(var adds, var amount, var priority) => adds ? tank.Put(amount, priority) : tank.Get(amount, priority),
        Shelve(var store, var item, var priority) => stores[store].Put(item, priority),
        Join(var slot) => slots[slot].Value.Wait(),
        Shielded(var script) => Shield(script),
        _ => AllOf([.. ((AllOfWaits)wait).Waits.Select(PlanOf)]),
    };

    Routine<int> PlanOf(Query query) => query switch
    {
        Fetch(var store, null, var priority) => stores[store].Get(priority),
        Fetch(var store, 0, var priority) => stores[store].GetWhere(item => item % 2 == 0, priority),
        Fetch(var store, { } parity, var priority) =>
            stores[store].GetFor(parity, (item, rest) => item % 2 == rest, priority),
        Call(var script) => Run(script),
        Catch(var script) => Caught(script),
        _ => FirstOf([.. ((FirstOfWaits)query).Waits.Select(PlanOf)]),
    };

    Routine<Grant> PlanOf(Claim claim)
    {
        Pool[] wanted = Array.ConvertAll(claim.Pools, pool => pools[pool]);
        if (wanted is [var only]) return Take(only, priority: claim.Priority, preempts: claim.Preempts);
        return claim.IsAny ? TakeAny(wanted, claim.Priority) : Take(wanted, claim.Priority);
    }

    Routine OtherOf(Limit limit) => limit.Other is { } other ? PlanOf(other) : default;

    Routine<bool> Limited(Wait wait, Limit limit) => limit switch
    {
        { Time: { } time } => PlanOf(wait).Within(time),
        { Tries: true } => Try(PlanOf(wait)),
        _ => PlanOf(wait).Unless(PlanOf(limit.Other!)),
    };

    async Routine<int> Do(Act act)
    {
        switch (act)
        {
            case Wait wait: await PlanOf(wait); return 0;
            case Query query: return await PlanOf(query);
            case Limited(Wait wait, var limit): return await Limited(wait, limit) ? 1 : 0;
            case Limited(Query query, var limit): return OutcomeOf(await Limit(PlanOf(query), limit, OtherOf(limit)));
            case FirstOfQueries([var one, var other]):
                (int index, int value) = await FirstOf(PlanOf(one), PlanOf(other));
                return index + 2 * value;
            case BothQueries(var one, var other):
                (int first, int second) = await AllOf(PlanOf(one), PlanOf(other));
                return first + 3 * second;
            case SpawnAndCollect(var script): return await Launch(Caught(script)).Wait();
            case Ask(var patience):
                var reply = NewReply<int>();
                await questions.Put(reply);
                return OutcomeOf(await reply.Wait().Within(patience));
            case Answer(var answer): return await questions.Get().Within(2) is { } asked && asked.Give(answer) ? 1 : 0;
            case Use or UseFirst or UseBoth or Finally: return await DoAround(act);
            default: return DoAtOnce(act);
        }
    }

    async Routine<int> DoAround(Act act)
    {
        switch (act)
        {
            case Use(var claim, null, var script):
                using (Grant grant = await PlanOf(claim)) return Array.IndexOf(pools, grant.Pool) + await Run(script);
            case Use(var claim, { } limit, var script):
                using (Grant? grant = await Limit(PlanOf(claim), limit, OtherOf(limit)))
                    return grant is null ? -1 : await Run(script);
            case UseFirst(var one, var other, var script):
                (int index, Grant won) = await FirstOf(PlanOf(one), PlanOf(other));
                using (won) return index + await Run(script);
            case UseBoth(var one, var other, var patience, var script):
                if (await AllOf(PlanOf(one), PlanOf(other)).Within(patience) is not var (first, second)) return -1;
                using (first)
                using (second) return await Run(script);
            default:
                try
                {
                    return await Run(((Finally)act).Script);
                }
                finally
                {
                    Log("finally", 0);
                }
        }
    }

    int DoAtOnce(Act act)
    {
        switch (act)
        {
            case Spawn(var script, var slot): slots[slot].Value = Launch(Shield(script)); return 0;
            case Disturb(var slot, var cancels):
                return (cancels ? slots[slot].Value.Cancel() : slots[slot].Value.Interrupt(slot + 2)) ? 1 : 0;
            case Fire(var signal): return signals[signal].Fire();
            case Resize(var pool, var size): pools[pool].Resize(size); return pools[pool].Waiting;
            case Export { Travels: true } export: Launch(Roam(export)); return 0;
            default:
                var message = (Export)act;
                route.Send((Site + message.Offset) % SiteCount, Shield(message.Script), message.Delay);
                return 0;
        }
    }
}
