namespace Pdes.Routines;

/// <summary>Waits for the first of several things, or for all. Each is run by a branch, which is a strand.</summary>
static unsafe class Races
{
    /// <summary>A race whose lanes are yet to be set.</summary>
    /// <param name="indexOffset">Where the result of <see cref="RaceKind.First"/> has the winner.</param>
    public static Plan New(RaceKind kind, int lanes, int resultBytes, int indexOffset = 0)
    {
        if (lanes > ushort.MaxValue || (lanes == 0 && kind != RaceKind.All))
            throw new RoutineException(
                $"FirstOf takes from 1 to {ushort.MaxValue} waits, and AllOf as many, but got {lanes}");
        ref Scene scene = ref Scene.Current;
        scene.Memory.New<Ticket>(NodeKind.Value, out int result, resultBytes).Head.Detail = (ushort)resultBytes;
        scene.Memory.EditBehind<Ticket>(result, resultBytes).Clear();
        ref Race race = ref scene.NewPlanned<Race>(NodeKind.Race, out Plan plan, lanes * sizeof(Lane));
        race.Head.Detail = (ushort)lanes;
        race.Kind = kind;
        race.Result = result;
        race.Unfinished = lanes;
        race.IndexOffset = (ushort)indexOffset;
        return plan;
    }

    public static void SetLane(Plan race, int index, Plan plan, Nest value = default, sbyte grantOffset = -1)
    {
        ref Scene scene = ref Scene.Current;
        scene.Claim(plan);
        LaneOf(ref scene, race.Node, index) = new() { Plan = plan, Value = value, GrantOffset = grantOffset };
    }

    /// <summary>Starts the lanes in order, until the race is decided.</summary>
    public static void Begin(ref Scene scene, int parent, int at)
    {
        ref Race race = ref scene.Memory.Edit<Race>(at);
        race.Parent = parent;
        int lanes = race.Head.Detail;
        if (lanes == 0) Decide(ref scene, at);
        for (int index = 0; index < lanes && scene.Memory.Read<Strand>(parent).Status == StrandStatus.Running; index++)
        {
            ref Strand branch = ref scene.Memory.New<Strand>(NodeKind.Strand, out int strand);
            ref readonly Strand above = ref scene.Memory.Read<Strand>(parent);
            ref Lane lane = ref LaneOf(ref scene, at, index);
            branch.Head.Detail = (ushort)(10 * above.Head.Detail + index + 1);
            branch.IsBranch = true;
            branch.Root = above.Root;
            branch.EntityNumber = above.EntityNumber;
            branch.Owner = at;
            branch.GrantOffset = lane.GrantOffset;

            Plan plan = lane.Plan;
            lane.Plan = default;
            lane.Branch = strand;
            Strands.Start(ref scene, strand, plan);
        }
    }

    public static void EndBranch(ref Scene scene, int at, bool hasResult)
    {
        Strand branch = scene.Memory.Read<Strand>(at);
        GrantKey grant = hasResult && branch.GrantOffset >= 0
            ? *(GrantKey*)(scene.Stage.Result + branch.GrantOffset)
            : default;
        if (branch.IsCancelled) Grants.GiveBack(ref scene, grant);
        else TakeResult(ref scene, branch.Owner, at, grant);
        Bequeath(ref scene, at);
        scene.Memory.Free(at);
        if (branch.IsCancelled) return;
        if (scene.Memory.Read<Race>(branch.Owner).Unfinished == 0) Decide(ref scene, branch.Owner);
    }

    /// <summary>Its result is not wanted, so the grants that it has gathered are given back.</summary>
    public static void Abandon(ref Scene scene, int at)
    {
        Race race = scene.Memory.Read<Race>(at);
        StopLanes(ref scene, at);
        for (int index = 0; index < race.Head.Detail; index++)
            Grants.GiveBack(ref scene, LaneOf(ref scene, at, index).Grant);
        scene.Memory.Free(race.Result);
        scene.Memory.Free(at);
    }

    /// <summary>Those that are still running.</summary>
    public static int[] BranchesOf(ref Scene scene, int at)
    {
        int bytes = scene.Memory.Read<NodeHead>(at).Detail * sizeof(Lane);
        Lane[] lanes = [.. MemoryMarshal.Cast<byte, Lane>(scene.Memory.ReadBehind<Race>(at, bytes))];
        return [.. lanes.Select(lane => lane.Branch).Where(branch => branch != 0)];
    }

    static ref Lane LaneOf(ref Scene scene, int race, int index) =>
        ref scene.Memory.Edit<Lane>(race + Arena.WordsFor(sizeof(Race)) + index * Arena.WordsFor(sizeof(Lane)));

    static void TakeResult(ref Scene scene, int at, int branch, GrantKey grant)
    {
        int index = 0;
        int firstLane = at + Arena.WordsFor(sizeof(Race));
        while (scene.Memory.Read<Lane>(firstLane + index * Arena.WordsFor(sizeof(Lane))).Branch != branch) index++;
        ref Lane lane = ref LaneOf(ref scene, at, index);
        lane.Branch = 0;
        lane.Grant = grant;

        ref Race race = ref scene.Memory.Edit<Race>(at);
        Span<byte> result =
            scene.Memory.EditBehind<Ticket>(race.Result, scene.Memory.Read<NodeHead>(race.Result).Detail);
        new Span<byte>(scene.Stage.Result, lane.Value.Bytes).CopyTo(result[lane.Value.Offset..]);
        if (race.Kind == RaceKind.First) MemoryMarshal.Write(result[race.IndexOffset..], index);
        if (race.Kind == RaceKind.Unless) MemoryMarshal.Write(result, index == 0);
        race.Unfinished = race.Kind == RaceKind.All ? race.Unfinished - 1 : 0;
    }

    static void Decide(ref Scene scene, int at)
    {
        Race race = scene.Memory.Read<Race>(at);
        StopLanes(ref scene, at);
        scene.Memory.Free(at);
        Waits.Complete(ref scene, race.Parent, race.Result);
    }

    static void StopLanes(ref Scene scene, int at)
    {
        int lanes = scene.Memory.Read<NodeHead>(at).Detail;
        for (int index = 0; index < lanes; index++)
        {
            Lane lane = LaneOf(ref scene, at, index);
            if (lane.Branch != 0) Interrupts.Cancel(ref scene, lane.Branch);
            else Waits.Discard(ref scene, lane.Plan);
        }
    }

    /// <summary>
    /// If a grant that the branch has taken is preempted, the routine that gets it is the one to be told.
    /// </summary>
    static void Bequeath(ref Scene scene, int branch)
    {
        if (scene.Memory.Read<Strand>(branch).IsCancelled) Interrupts.DropAll(ref scene, branch);
        if (scene.Site->Preemptible.IsEmpty && scene.Memory.Read<Strand>(branch).Interrupts == 0) return;
        int heir = HeirOf(ref scene, branch);
        for (int grant = scene.Site->Preemptible.First; grant != 0; grant = scene.Memory.Read<NodeHead>(grant).Link)
            if (scene.Memory.Read<Ticket>(grant).Strand == branch) scene.Memory.Edit<Ticket>(grant).Strand = heir;
        while (Interrupts.TakeFirst(ref scene, branch) is not 0 and var revoked)
            Interrupts.Queue(ref scene, heir, revoked);
    }

    static int HeirOf(ref Scene scene, int at)
    {
        ref readonly Strand strand = ref scene.Memory.Read<Strand>(at);
        if (!strand.IsBranch || strand.IsCancelled) return strand.Root;
        int parent = scene.Memory.Read<Race>(strand.Owner).Parent;
        return Stack.HasCalls(ref scene, parent) ? parent : HeirOf(ref scene, parent);
    }
}
