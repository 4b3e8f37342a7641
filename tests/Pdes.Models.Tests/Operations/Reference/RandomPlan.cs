namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>Makes up a small network that mixes the features, or only the plain ones.</summary>
sealed class RandomPlan
{
    // Shared servers divide times, and times with so many factors mostly stay whole.
    const long Divisible = 4096L * 2187 * 125;

    readonly Random random;
    readonly bool isPlain, maySharePs, mayLoop;
    readonly int grain, classes;
    readonly long unit;
    readonly double blocking;
    readonly List<StationPlan> stations = [];

    RandomPlan(int seed)
    {
        random = new(seed);
        isPlain = Chance(0.2);
        maySharePs = Chance(0.3);
        mayLoop = Chance(0.6);
        unit = maySharePs ? Divisible : 1;

        // With a grain of 1 nearly every event ties with another.
        grain = OneOf(1, 1, 4, 1000);
        classes = random.Next(1, 4);
        blocking = isPlain ? 0 : OneOf(0, 0.4, 0.9, 1);
    }

    public static Plan Of(int seed) => new RandomPlan(seed).Make();

    Plan Make()
    {
        int[] open = AddStations(random.Next(1, 5));
        foreach (int index in open) Route(index, open);
        if (!isPlain && Chance(0.35)) AddForkAndJoin(open);
        foreach (int index in open.Where(index => index == 0 || Chance(0.4))) Feed(stations[index]);

        int priorities = OneOf(1, 3);
        ClassPlan[] jobs = Many(classes, () => new ClassPlan(random.Next(priorities), Time(1, 4)));
        return new(jobs, [.. stations], End: Time(40, 80), Warmup: Chance(0.3) ? Time(1, 10) : 0);
    }

    int[] AddStations(int count)
    {
        stations.AddRange(Many(count, NewStation));
        return [.. Enumerable.Range(stations.Count - count, count)];
    }

    StationPlan NewStation()
    {
        var station = new StationPlan
        {
            Servers = OneOf(1, 1, 1, 2, 2, 3, StationPlan.Unlimited),
            Discipline = maySharePs && Chance(0.4) ? "ps" : OneOf("fcfs", "fcfs", "lcfs"),
            IsPreemptive = Chance(0.35),
            Delay = Chance(0.35) ? Time(1, 3) : 0,
            AnswerWithin = Time(0, 3),
        };
        if (Chance(0.5) || station.Discipline == "ps") station.Capacity = random.Next(1, 6);
        if (Chance(blocking)) (station.Capacity, station.WhenFull) = (random.Next(1, 5), "block");
        if (!isPlain) AddOperations(station);
        long common = Time(1, 4);
        station.Flows = Many(classes, () => NewFlow(station, common));
        return station;
    }

    void AddOperations(StationPlan station)
    {
        bool isShared = station.Discipline == "ps";
        if (Chance(0.2))
            (station.Capacity, station.WhenFull) = (random.Next(1, 6), isShared || Chance(0.5) ? "evict" : "displace");
        if (Chance(0.04)) station.Servers = 0;
        if (Chance(0.35))
        {
            int[] counts = Many(random.Next(2, 5), () => Chance(0.07) ? StationPlan.Unlimited : random.Next(4));
            long end = 0;
            long[] until = Many(counts.Length, () => end += Time(1, 7));
            bool hasOvertime = Chance(0.6);
            station.Shifts = new(counts, until, hasOvertime, HandsOver: hasOvertime && !isShared && Chance(0.5));
            station.Servers = counts.Max();
        }

        bool mayBreak = station is { Servers: not StationPlan.Unlimited, Shifts: not { HandsOver: true } };
        if (mayBreak && Chance(0.25)) station.Breakdowns = new(Time(2, 9), Time(1, 3));
    }

    FlowPlan NewFlow(StationPlan station, long commonService) => new()
    {
        Service = Chance(0.2) ? null : OneOf(commonService, commonService, Time(1, 6)),
        Baulk = Chance(0.12) ? [0, .. Many(random.Next(1, 5), () => OneOf(0, 0, 1))] : [],
        Patience = station.Discipline != "ps" && Chance(0.3 - blocking / 6) ? Time(1, 6) : null,
        Becomes = !isPlain && Chance(0.2) ? random.Next(classes) : null,
    };

    /// <summary>Dropped jobs only go to later stations, or they might go round for ever in one instant.</summary>
    void Route(int index, int[] open)
    {
        StationPlan station = stations[index];
        int[] later = open[(index + 1)..];
        int[] targets = mayLoop ? open : later;
        if (later is not [] && Chance(0.3)) station.OnDrop = OneOf(later);
        foreach (FlowPlan flow in station.Flows)
        {
            if (!isPlain && flow.Patience is not null && Chance(0.5)) flow.OnRenege = OneOf(open);
            if (targets is [] || Chance(0.25 - blocking / 4)) continue;

            // Rings make for deadlocks.
            flow.To = [mayLoop && Chance(blocking) ? (index + 1) % open.Length : OneOf(targets)];
            if (isPlain || targets.Length < 2 || Chance(0.6)) continue;
            flow.Way = OneOf(Way.ShortestQueue, Way.ShortestLine);
            flow.To = Shuffled(targets)[..random.Next(2, targets.Length + 1)];
        }
    }

    /// <summary>Parts that are never joined are allowed only where they cannot multiply or meet at a join.</summary>
    void AddForkAndJoin(int[] open)
    {
        if (!mayLoop && Chance(0.3))
        {
            int[] sinks = AddStations(2);
            foreach (FlowPlan flow in stations[OneOf(open)].Flows) (flow.Way, flow.To) = (Way.Fork, Shuffled(sinks));
            return;
        }

        int join = Fork(OneOf(open), mayNest: true);
        if (mayLoop && Chance(0.6)) SendAll(join, OneOf(open));
    }

    /// <summary>Gives the station branches of its own, and returns their join.</summary>
    int Fork(int from, bool mayNest)
    {
        int[] branches = AddStations(random.Next(1, 4));
        int join = AddStations(1)[0];
        stations[join].Joins = true;
        int[] parts = branches.Length == 1 || Chance(0.1) ? [.. branches, join] : branches;
        foreach (FlowPlan flow in stations[from].Flows) (flow.Way, flow.To) = (Way.Fork, Shuffled(parts));
        foreach (int branch in branches)
        {
            SendAll(mayNest && Chance(0.15) ? Fork(branch, mayNest: false) : branch, join);
            if (Chance(0.3)) stations[branch].OnDrop = join;
            foreach (FlowPlan flow in stations[branch].Flows.Where(flow => flow.Patience is not null))
                flow.OnRenege = OneOf<int?>(null, join, branch);
        }

        return join;
    }

    void SendAll(int from, int to)
    {
        foreach (FlowPlan flow in stations[from].Flows) flow.To = [to];
    }

    void Feed(StationPlan station)
    {
        foreach (FlowPlan flow in station.Flows)
        {
            if (Chance(0.65)) (flow.Gap, flow.Batch) = (Time(2, 4 + 2 * classes), OneOf(1, 1, 1, 2, 3));
            if (flow.Gap is null || Chance(0.2)) flow.Jobs = random.Next(1, 4);
        }

        if (isPlain || Chance(0.6)) return;
        bool hasServices = Chance(0.7);
        bool hasClasses = Chance(0.7);
        long time = 0;
        station.Log = new LogRow[2 * random.Next(1, 15)];
        for (int row = 0; row < station.Log.Length; row++)
        {
            station.Log[row] = new(time, hasServices ? Time(1, 6) : null, hasClasses ? random.Next(classes) : null);
            time += row % 2 == 0 ? Time(2, 4) : Time(0, 2);
        }
    }

    long Time(int least, int most) => unit * random.Next(least * grain, most * grain + 1);

    bool Chance(double chance) => random.NextDouble() < chance;

    T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

    int[] Shuffled(int[] items) => [.. items.OrderBy(_ => random.Next())];

    static T[] Many<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];
}
