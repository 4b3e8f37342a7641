namespace Pdes.Models.Queueing.Operations;

/// <summary>A station's servers: how many are on duty and, if they break down, which are up and which taken.</summary>
struct Crew
{
    /// <summary>Stands for a server of an earlier shift that has handed over, and only finishes its job.</summary>
    public const short Relieved = -1;

    Step shift;
    Slots<Server> servers;

    // A stream of its own, so that breakdowns do not depend on when an idle station catches up with them.
    RandomStream faults;

    // Both follow from the servers, and are made when they are first needed. The idle are on duty, up and not taken.
    [Added] Heap<Toggle> toggles;
    [Added] SortedLine<short, ByNumber> idle;

    [Added] long lastHandover;

    public int OnDuty { get; private set; }

    /// <summary>On duty and up.</summary>
    public int Working { get; private set; }

    /// <summary>Not relieved, and holding a job, even one that is blocked or waits for a repair.</summary>
    public int Taken { get; private set; }

    /// <summary>The relieved servers that still hold a job.</summary>
    [Added]
    public int Finishing { get; private set; }

    public long NextChange { get; private set; }

    /// <summary>The servers that have a state of their own, as they break down.</summary>
    public readonly int Numbered => servers.Length;

    public void Start(Station station, ref Context<Memo> sim)
    {
        shift = station.Shifts?.Cycle.First ?? Step.Endless;
        if (station.Breakdowns is { } breakdowns)
        {
            faults = Dice.Split(Operations.Draw.Breakdowns, station, ref sim);
            servers.Resize(station.Servers, ref sim);
            for (int server = 0; server < servers.Length; server++)
                servers.Set(server, new(ChangeAt: Draw(breakdowns.Every), IsDown: false, IsTaken: false), ref sim);
        }

        BeginShift(station, ref sim);
        FindNextChange(ref sim);
    }

    /// <summary>Makes the changes due at <see cref="NextChange"/>, and tells those in service of each.</summary>
    public void Change(ref TurnTaking turns, Station station, ref Context<Memo> sim)
    {
        if (shift.End == NextChange)
        {
            shift = station.Shifts!.Cycle.After(shift);
            BeginShift(station, ref sim);
            if (station.Shifts.Ending == ShiftEnding.Handover) HandOver(ref turns, ref sim);
        }

        ListServers(ref sim);
        while (toggles.Count > 0 && toggles.At(0, ref sim).At == NextChange)
        {
            short number = toggles.At(0, ref sim).Server;
            Server server = FailOrRepair(number, station.Breakdowns!, ref sim);
            toggles.ReplaceFirst(new(server.ChangeAt, number), ref sim);
            if (server.IsTaken) turns.PauseOrResume(number, server.IsDown, station, ref sim);
        }

        FindNextChange(ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public bool TryTake(out short server, ref Context<Memo> sim)
    {
        server = 0;
        if (Taken >= OnDuty || (servers.Length > 0 && !TryMarkFirstIdle(out server, ref sim))) return false;
        Taken++;
        return true;
    }

    /// <param name="servedAt">When the job that it held stopped being served.</param>
    [MethodImpl(AggressiveInlining)]
    public void Free(short server, long servedAt, ref Context<Memo> sim)
    {
        if (WasRelieved(server, servedAt)) Finishing--;
        else Taken--;
        if (servers.Length > 0) Unmark(server, ref sim);
    }

    /// <summary>How many jobs could start now.</summary>
    /// <param name="leaving">A job whose service has just ended, and whose server counts as free.</param>
    public int Vacancies(in Stay? leaving, ref Context<Memo> sim)
    {
        bool freesOne = leaving is { } stay && !WasRelieved(stay.Server, sim.Now);
        int vacancies = Math.Max(0, OnDuty - Taken + (freesOne ? 1 : 0));
        if (servers.Length == 0) return vacancies;
        ListServers(ref sim);
        bool becomesIdle = leaving is { Server: var own } && own < OnDuty && !servers.At(own, ref sim).IsDown;
        return Math.Min(vacancies, idle.Count + (becomesIdle ? 1 : 0));
    }

    /// <summary>A job that was blocked at the handover has no mark, but its service had ended by then.</summary>
    readonly bool WasRelieved(short server, long servedAt) =>
        Finishing > 0 && (server == Relieved || servedAt <= lastHandover);

    long Draw(Duration duration) => Math.Clamp(faults.Sample(duration), 1, TimeScale.MaxTicks);

    void BeginShift(Station station, ref Context<Memo> sim)
    {
        OnDuty = station.OnDutyIn(shift);
        Working = OnDuty;
        if (servers.Length == 0) return;
        toggles = default;
        for (int number = 0; number < OnDuty; number++)
            if (servers.At(number, ref sim).IsDown) Working--;
    }

    void HandOver(ref TurnTaking turns, ref Context<Memo> sim)
    {
        turns.MarkRelieved(ref sim);
        Finishing += Taken;
        Taken = 0;
        lastHandover = NextChange;
    }

    void FindNextChange(ref Context<Memo> sim)
    {
        ListServers(ref sim);
        NextChange = toggles.Count == 0 ? shift.End : Math.Min(shift.End, toggles.At(0, ref sim).At);
    }

    void ListServers(ref Context<Memo> sim)
    {
        if (toggles.Count == servers.Length) return;
        idle = default;
        for (short number = 0; number < servers.Length; number++)
        {
            Server server = servers.At(number, ref sim);
            toggles.Add(new(server.ChangeAt, number), ref sim);
            if (IsIdle(number, server)) idle.Add(number, ref sim);
        }
    }

    Server FailOrRepair(short number, Breakdowns breakdowns, ref Context<Memo> sim)
    {
        Server before = servers.At(number, ref sim);
        long lasts = Draw(before.IsDown ? breakdowns.Every : breakdowns.Repair);
        Server after = before with { ChangeAt = NextChange + lasts, IsDown = !before.IsDown };
        Update(number, after, ref sim);
        if (number < OnDuty) Working += after.IsDown ? -1 : 1;
        return after;
    }

    bool TryMarkFirstIdle(out short number, ref Context<Memo> sim)
    {
        ListServers(ref sim);
        number = 0;
        if (idle.Count == 0) return false;
        number = idle.TakeFirst(ref sim);
        servers.Set(number, servers.At(number, ref sim) with { IsTaken = true }, ref sim);
        return true;
    }

    void Unmark(short number, ref Context<Memo> sim)
    {
        ListServers(ref sim);
        Update(number, servers.At(number, ref sim) with { IsTaken = false }, ref sim);
    }

    void Update(short number, Server server, ref Context<Memo> sim)
    {
        if (IsIdle(number, servers.At(number, ref sim))) idle.Take(ByNumber.KeyOf(number), ref sim);
        servers.Set(number, server, ref sim);
        if (IsIdle(number, server)) idle.Add(number, ref sim);
    }

    readonly bool IsIdle(short number, Server server) => number < OnDuty && server is { IsDown: false, IsTaken: false };

    readonly record struct Server(long ChangeAt, bool IsDown, bool IsTaken);

    /// <summary>A server's next failure or repair.</summary>
    readonly record struct Toggle(long At, short Server) : IRanked
    {
        public (long, long) Rank => (At, Server);
    }

    readonly struct ByNumber : IOrder<short>
    {
        public static SortKey KeyOf(in short item) => new(item, 0);
    }
}
