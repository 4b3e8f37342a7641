namespace Pdes.Models.Queueing.Operations;

/// <summary>
/// Stations that read each other's state, as they block or compare their queues. Jobs still go between them as
/// messages, so that at one instant all departures come first. A member is copied out to be changed, and then put back.
/// </summary>
struct Site(int site) : IProcess<Memo>
{
    Slots<Member> members;

    // The stations at which a place may have come free. It is empty between events.
    Line<int> loosened;

    public void Start(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        members.Resize(model.Sites[site].Length, ref sim);
        foreach (Station station in model.Sites[site])
        {
            Member member = default;
            member.Desk.Start(station, model, ref sim);
            members.Set(station.Address.Seat, member, ref sim);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Memo message, ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        Station station = model.Stations[message.Station];
        if (message.Topic == Topic.Wake) SendOnFinished(station, model, ref sim);

        Member member = members.At(station.Address.Seat, ref sim);
        member.Desk.CatchUp(station, ref sim);
        if (message.Topic == Topic.PatienceEnds) member.Desk.Renege(message.Job, station, model, ref sim);
        else if (message.Topic != Topic.Wake) Admit(ref member, message, station, model, ref sim);
        member.Desk.Settle(station, ref sim);
        members.Set(station.Address.Seat, member, ref sim);

        if (member.Blocked.Count == 0) return;
        loosened.Add(station.Index, ref sim);
        while (loosened.Count > 0) Unblock(model.Stations[loosened.TakeFirst(ref sim)], model, ref sim);
    }

    public readonly void Finish(ref Context<Memo> sim)
    {
        var model = sim.Model<OperationsModel>();
        foreach (Station station in model.Sites[site])
        {
            Member member = members.At(station.Address.Seat, ref sim);
            member.Desk.Finish(station, model, ref sim);
            members.Set(station.Address.Seat, member, ref sim);
            for (int place = 0; place < member.Blocked.Count; place++)
            {
                Leaving held = member.Blocked.At(place, ref sim);
                model.Stations[held.From].Accounts.Linger(held.Stay.Arrival, model.MeasuredFrom, ref sim);
            }
        }
    }

    static void Admit(ref Member member, in Memo memo, Station station, OperationsModel model, ref Context<Memo> sim)
    {
        bool isExpected = memo.Topic == Topic.ArrivesAsExpected;
        if (isExpected) member.Coming--;
        bool hasPlace = isExpected && station.Blocks;
        member.Desk.Admit(memo.Job, !hasPlace && member.IsFull(station), station, model, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    readonly void SendOnFinished(Station station, OperationsModel model, ref Context<Memo> sim)
    {
        while (true)
        {
            Member member = members.At(station.Address.Seat, ref sim);
            member.Desk.CatchUp(station, ref sim);
            bool hasFinished = member.Desk.TryTakeFinished(out Stay stay, station, ref sim);
            members.Set(station.Address.Seat, member, ref sim);
            if (!hasFinished) return;

            var leaving = new Leaving(stay, Exit.InNewClass(stay.Job, station, ref sim), station.Index, sim.Now);
            if (TrySend(leaving, model, ref sim)) LetGo(leaving, settles: false, model, ref sim);
        }
    }

    /// <summary>False if the job, or one of its parts, has been blocked.</summary>
    [MethodImpl(AggressiveOptimization)]
    readonly bool TrySend(in Leaving leaving, OperationsModel model, ref Context<Memo> sim)
    {
        Station from = model.Stations[leaving.From];
        Flow flow = from.Flows[leaving.Onward.Class];
        if (flow.Fork is not []) return TrySendParts(leaving, model, ref sim);
        if (Exit.Route(leaving.Onward, from, model, ref sim) is not { } to) return true;
        if (flow.SeeksShortest) to = Shortest(flow, leaving, from, ref sim);
        return TrySendTo(to, leaving, isCounted: flow.SeeksShortest || to.Blocks, model, ref sim);
    }

    readonly bool TrySendParts(in Leaving leaving, OperationsModel model, ref Context<Memo> sim)
    {
        Station[] fork = model.Stations[leaving.From].Flows[leaving.Onward.Class].Fork;
        for (int part = leaving.Part; part < fork.Length; part++)
            if (!TrySendTo(fork[part], leaving with { Part = part }, fork[part].Blocks, model, ref sim)) return false;
        return true;
    }

    /// <summary>The job that is leaving does not count at its own station.</summary>
    readonly Station Shortest(Flow flow, in Leaving leaving, Station from, ref Context<Memo> sim)
    {
        (Station Station, long Length) shortest = (from, long.MaxValue);
        foreach ((Station to, _) in flow.Routes.Choices)
        {
            long length = flow.Choice == RouteChoice.ShortestQueue
                ? members.At(to.Address.Seat, ref sim).Jobs - (to == from ? 1 : 0)
                : LineAt(to, to == from ? leaving.Stay : null, ref sim);
            if (length < shortest.Length) shortest = (to, length);
        }

        return shortest.Station;
    }

    /// <summary>The jobs that wait there or will have to; -1 if a server is still free.</summary>
    readonly long LineAt(Station station, in Stay? leaving, ref Context<Memo> sim)
    {
        // An empty desk has slept through its shifts and breakdowns.
        Member member = members.At(station.Address.Seat, ref sim);
        member.Desk.CatchUp(station, ref sim);
        long backlog = member.Desk.Backlog(leaving, station, ref sim) + member.Coming;
        members.Set(station.Address.Seat, member, ref sim);
        return Math.Max(-1, backlog);
    }

    /// <param name="isCounted">Whether the station, which is then of this site, is to know of the job at once.</param>
    [MethodImpl(AggressiveOptimization)]
    readonly bool TrySendTo(
        Station to, in Leaving leaving, bool isCounted, OperationsModel model, ref Context<Memo> sim)
    {
        Station from = model.Stations[leaving.From];
        if (!isCounted)
        {
            Exit.Send(AsSent(leaving, from), from, to, Topic.Arrives, ref sim);
            return true;
        }

        Member target = members.At(to.Address.Seat, ref sim);
        bool isBlocked = to.Blocks && to != from && (target.Blocked.Count > 0 || target.IsFull(to));
        if (isBlocked) target.Blocked.Add(leaving, ref sim);
        else Expect(ref target, AsSent(leaving, from), from, to, ref sim);
        members.Set(to.Address.Seat, target, ref sim);
        if (!isBlocked) return true;

        Member holder = members.At(from.Address.Seat, ref sim);
        holder.Awaited.Add(to.Index, ref sim);
        members.Set(from.Address.Seat, holder, ref sim);
        return false;
    }

    [MethodImpl(AggressiveInlining)]
    static Customer AsSent(in Leaving leaving, Station from) => from.Flows[leaving.Onward.Class].Fork is []
        ? leaving.Onward
        : Dice.PartOf(leaving.Onward, leaving.Part, from);

    static void Expect(ref Member target, in Customer job, Station from, Station to, ref Context<Memo> sim)
    {
        target.Coming++;
        Exit.Send(job, from, to, Topic.ArrivesAsExpected, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    readonly void LetGo(in Leaving leaving, bool settles, OperationsModel model, ref Context<Memo> sim)
    {
        Station from = model.Stations[leaving.From];
        Member member = members.At(from.Address.Seat, ref sim);
        member.Desk.CatchUp(from, ref sim);
        member.Desk.LetGo(leaving.Stay, blocked: sim.Now - leaving.ServedAt, from, model, ref sim);
        if (settles) member.Desk.Settle(from, ref sim);
        members.Set(from.Address.Seat, member, ref sim);
    }

    /// <summary>Lets in the jobs that wait for a station, for as long as it has room.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Unblock(Station station, OperationsModel model, ref Context<Memo> sim)
    {
        while (true)
        {
            Member target = members.At(station.Address.Seat, ref sim);
            if (target.Blocked.Count == 0) return;
            if (target.IsFull(station)) break;
            Leaving leaving = target.Blocked.TakeFirst(ref sim);
            Station from = model.Stations[leaving.From];
            Expect(ref target, AsSent(leaving, from), from, station, ref sim);
            members.Set(station.Address.Seat, target, ref sim);

            Member holder = members.At(from.Address.Seat, ref sim);
            holder.StopAwaiting(station.Index, ref sim);
            members.Set(from.Address.Seat, holder, ref sim);
            if (TrySendParts(leaving with { Part = leaving.Part + 1 }, model, ref sim))
                LetGo(leaving, settles: true, model, ref sim);
            loosened.Add(from.Index, ref sim);
        }

        Deadlock.FailIfIn(station, members, model, ref sim);
    }
}
