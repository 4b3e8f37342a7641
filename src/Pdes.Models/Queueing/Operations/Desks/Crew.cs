namespace Pdes.Models.Queueing.Operations;

/// <summary>A station's servers: how many are on duty and, if they break down, which are up and which taken.</summary>
struct Crew
{
    Step shift;
    Slots<Server> servers;

    // A stream of its own, so that breakdowns do not depend on when an idle station catches up with them.
    RandomStream faults;

    public int OnDuty { get; private set; }

    /// <summary>On duty and up.</summary>
    public int Working { get; private set; }

    /// <summary>The servers that hold a job, even one that is blocked or waits for a repair.</summary>
    public int Taken { get; private set; }

    public long NextChange { get; private set; }

    public void Start(Station station, ref Context<Memo> sim)
    {
        shift = station.Shifts?.Cycle.First ?? Step.Endless;
        if (station.Breakdowns is { } breakdowns)
        {
            faults = sim.Random.Split();
            servers.Resize(station.Servers, ref sim);
            for (int server = 0; server < servers.Length; server++)
                servers.Set(server, new(ChangeAt: Draw(breakdowns.Every), IsDown: false, IsTaken: false), ref sim);
        }

        Survey(station, ref sim);
    }

    /// <summary>Makes the changes that are due at <see cref="NextChange"/>.</summary>
    public void Change(Station station, ref Context<Memo> sim)
    {
        if (shift.End == NextChange) shift = station.Shifts!.Cycle.After(shift);
        for (int index = 0; index < servers.Length; index++)
        {
            Server server = servers.At(index, ref sim);
            if (server.ChangeAt != NextChange) continue;
            long lasts = Draw(server.IsDown ? station.Breakdowns!.Every : station.Breakdowns!.Repair);
            servers.Set(index, server with { ChangeAt = NextChange + lasts, IsDown = !server.IsDown }, ref sim);
        }

        Survey(station, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public bool TryTake(out short server, ref Context<Memo> sim)
    {
        server = 0;
        if (Taken >= OnDuty || (servers.Length > 0 && !TryMarkFirstFree(out server, ref sim))) return false;
        Taken++;
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    public void Free(int server, ref Context<Memo> sim)
    {
        Taken--;
        if (servers.Length > 0) servers.Set(server, servers.At(server, ref sim) with { IsTaken = false }, ref sim);
    }

    public readonly bool IsDown(int server, ref Context<Memo> sim) =>
        servers.Length > 0 && servers.At(server, ref sim).IsDown;

    long Draw(Duration duration) => Math.Clamp(faults.Sample(duration), 1, TimeScale.MaxTicks);

    readonly bool TryMarkFirstFree(out short index, ref Context<Memo> sim)
    {
        for (index = 0; index < OnDuty; index++)
        {
            if (servers.At(index, ref sim) is not { IsDown: false, IsTaken: false } server) continue;
            servers.Set(index, server with { IsTaken = true }, ref sim);
            return true;
        }

        return false;
    }

    void Survey(Station station, ref Context<Memo> sim)
    {
        OnDuty = station.OnDutyIn(shift);
        Working = OnDuty;
        NextChange = shift.End;
        for (int index = 0; index < servers.Length; index++)
        {
            Server server = servers.At(index, ref sim);
            NextChange = Math.Min(NextChange, server.ChangeAt);
            if (server.IsDown && index < OnDuty) Working--;
        }
    }

    readonly record struct Server(long ChangeAt, bool IsDown, bool IsTaken);
}
