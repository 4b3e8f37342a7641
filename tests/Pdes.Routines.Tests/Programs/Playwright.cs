namespace Pdes.Routines.Tests.Programs;

/// <summary>Writes random programs. Times are small whole numbers, so that much happens at the same instant.</summary>
sealed class Playwright(int seed)
{
    readonly Random random = new(seed);

    bool Flip => random.Next(2) == 0;

    int Priority => random.Next(3);

    int Slot => random.Next(Playbook.Slots);

    public Playbook Write(int sites) =>
        new(sites, [.. Enumerable.Range(0, 5).Select(_ => (3 + random.Next(9), new Spawn(Script(depth: 3), Slot)))]);

    Act[] Script(int depth) =>
        depth <= 0
            ? [new Pause(random.Next(4))]
            : [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Act(depth - 1))];

    Act Act(int depth) => random.Next(26) switch
    {
        < 2 => Wait(depth),
        < 3 => Query(depth, isLane: false),
        < 5 => new Limited(Wait(depth), Limit(depth, mayRace: true)),
        < 7 => LimitedQuery(depth),
        < 8 => new FirstOfQueries([Query(depth, isLane: true), Query(depth, isLane: true)]),
        < 9 => new BothQueries(Query(depth, isLane: true), Query(depth, isLane: true)),
        < 13 => new Use(Claim(), random.Next(4) > 0 ? Limit(depth, mayRace: true) : null, Script(depth)),
        < 14 => new UseFirst(Claim(), Claim(), Script(depth)),
        < 15 => new UseBoth(Claim(), Claim(), random.Next(6), Script(depth)),
        < 16 => new Finally(Script(depth)),
        < 17 => new Spawn(Script(depth), Slot),
        < 18 => new SpawnAndCollect(Script(depth)),
        < 20 => new Disturb(Slot, Cancels: random.Next(3) == 0),
        < 21 => new Fire(random.Next(Playbook.Signals)),
        < 22 => new Resize(random.Next(Playbook.PoolSizes.Length), 1 + random.Next(3)),
        < 23 => new Ask(random.Next(8)),
        < 24 => new Answer(random.Next(100)),
        _ => new Export(Script(depth), random.Next(3), random.Next(3), Flip),
    };

    /// <summary>An interrupt may not come out of a branch, so a bare call cannot be raced.</summary>
    Limited LimitedQuery(int depth)
    {
        Query query = Query(depth, isLane: false);
        return new(query, Limit(depth, mayRace: query is not Call));
    }

    Wait Wait(int depth) => random.Next(depth > 0 ? 11 : 8) switch
    {
        < 2 => new Pause(random.Next(5)),
        < 3 => new Listen(random.Next(Playbook.Signals)),
        < 5 => new Pour(Flip, random.Next(7), Priority),
        < 7 => new Shelve(random.Next(2), random.Next(100), Priority),
        < 8 => new Join(Slot),
        < 10 => new Shielded(Script(depth)),
        _ => new AllOfWaits(Waits(depth, least: 0)),
    };

    Wait[] Waits(int depth, int least) => [.. Enumerable.Range(0, random.Next(least, 4)).Select(_ => Wait(depth - 1))];

    Query Query(int depth, bool isLane) => random.Next(4) switch
    {
        0 => new Fetch(random.Next(2), Flip ? random.Next(2) : null, Priority),
        1 when !isLane => new Call(Script(depth)),
        1 or 2 => new Catch(Script(depth)),
        _ => new FirstOfWaits(Waits(depth + 1, least: 1)),
    };

    Limit Limit(int depth, bool mayRace) => random.Next(mayRace ? 5 : 4) switch
    {
        < 3 => new(random.Next(6), Tries: false, Other: null),
        3 => new(Time: null, Tries: true, Other: null),
        _ => new(Time: null, Tries: false, Wait(depth)),
    };

    Claim Claim()
    {
        int[] pools =
            [.. Enumerable.Range(0, Flip ? 1 : random.Next(2, 4)).Select(_ => random.Next(Playbook.PoolSizes.Length))];
        return new(pools, IsAny: random.Next(3) == 0, Priority, Preempts: random.Next(4) > 0);
    }
}
