namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>A station of the reference: one list of visits, which is searched for everything.</summary>
sealed class Place(StationPlan plan, int index)
{
    int onDuty;
    bool isUp;
    long lastHandover;

    public StationPlan Plan => plan;

    public int Index => index;

    /// <summary>In the order of arrival.</summary>
    public List<Visit> Present { get; } = [];

    /// <summary>The jobs of other stations that wait for room here.</summary>
    public Queue<Visit> Blocked { get; } = [];

    public int Expected { get; set; }

    public bool Blocks => plan is { WhenFull: "block", Joins: false };

    public bool IsFull => Present.Count + (Blocks ? Expected : 0) >= plan.Capacity;

    public Visit? Finished => Unserved.FirstOrDefault(visit => visit.WorkLeft == 0);

    public IEnumerable<Visit> Held => Present.Where(visit => visit.ServedAt is not null);

    /// <summary>In their turn.</summary>
    public IEnumerable<Visit> Waiting =>
        Unserved.Where(visit => !IsShared && visit.Server is null).OrderBy(visit => visit.Rank);

    public int Busy => Math.Min(Working.Count, IsShared ? onDuty : int.MaxValue);

    public double Staffed => (double)Math.Max(onDuty, Taken) + Present.Count(visit => visit.IsOfEarlierShift);

    bool IsShared => plan.Discipline == "ps";

    int Taken => Present.Count(visit => visit is { Server: not null, IsOfEarlierShift: false });

    IEnumerable<Visit> Unserved => Present.Where(visit => visit.ServedAt is null);

    IEnumerable<Visit> WithServers => Unserved.Where(visit => visit is { Server: not null, IsOfEarlierShift: false });

    List<Visit> Working => Present.FindAll(visit =>
        isUp && visit.ServedAt is null && (IsShared ? onDuty > 0 : visit.Server is not null));

    /// <summary>How many jobs share how many servers.</summary>
    (int Jobs, int Servers) Sharing => IsShared ? (Working.Count, Busy) : (1, 1);

    /// <summary>Shifts change, servers fail or come back, and waiting jobs start.</summary>
    public void Settle(long now)
    {
        onDuty = plan.Shifts is var (counts, until, _, _)
            ? counts[until.Count(end => end <= now % until[^1])]
            : plan.Servers;

        // With constant times, all servers fail together.
        isUp = plan.Breakdowns is not var (every, repair) || now % (every + repair) < every;
        if (plan.Shifts is { HandsOver: true } && HasChangeAt(now) && lastHandover < now) HandOver(now);
        while (plan.Shifts is { HasOvertime: false } && Taken > onDuty && WithServers.Any())
            WithServers.MaxBy(visit => visit.Rank)!.Server = null;

        foreach (Visit visit in IsShared ? Unserved : []) visit.Start ??= now;
        while (Waiting.FirstOrDefault() is { } first && (FreeServer() ?? ServerTakenFor(first)) is { } server)
        {
            first.Server = server;
            first.Start ??= now;
        }
    }

    /// <summary>Who gives way, if the station is full, to a job of that priority.</summary>
    public Visit? VictimFor(int priority)
    {
        Visit? waiting = plan.WhenFull is "evict" or "displace" ? Waiting.LastOrDefault() : null;
        Visit? served = plan.WhenFull is "displace" ? WithServers.MaxBy(visit => visit.Rank) : null;
        return Array.Find([waiting, served], visit => visit?.Rank.Priority > priority);
    }

    /// <summary>The jobs that wait or will have to; -1 if a server would still be free.</summary>
    /// <param name="leaving">Its service has just ended, here or elsewhere.</param>
    public long Line(Visit leaving)
    {
        bool freesOne = leaving.Place == this && leaving is { Server: not null, IsOfEarlierShift: false };
        long free = isUp ? Math.Max(0, (long)onDuty - Taken + (freesOne ? 1 : 0)) : 0;
        long waiting = IsShared ? Unserved.Count(visit => visit != leaving) : Waiting.Count();
        return Math.Max(-1, waiting + Expected - free);
    }

    /// <summary>The times at which something may happen here, if no job comes.</summary>
    public IEnumerable<long> Appointments(long now)
    {
        foreach (Visit visit in Working) yield return now + visit.WorkLeft * Sharing.Jobs / Sharing.Servers;
        foreach (Visit visit in Present)
            if (visit is { Start: null, GivesUpAt: { } time }) yield return time;
        foreach (long time in NextChanges(now)) yield return time;
    }

    public bool HasChangeAt(long now) => now > 0 && NextChanges(now - 1).Contains(now);

    /// <summary>Whether the work done in so long, and the time to the next end of a service, are whole ticks.</summary>
    public bool StaysWhole(long ticks)
    {
        (int jobs, int servers) = Sharing;
        return Working.TrueForAll(visit => ticks * servers % jobs == 0 && visit.WorkLeft * jobs % servers == 0);
    }

    public void Work(long ticks)
    {
        foreach (Visit visit in Working) visit.WorkLeft -= ticks * Sharing.Servers / Sharing.Jobs;
    }

    /// <summary>Whether nothing here can move unless a blocked job does.</summary>
    public bool IsStuck()
    {
        if (!IsFull || Expected > 0 || !Held.Any()) return false;
        bool mayGetServer = Taken < plan.Servers || plan is { Shifts.HandsOver: true, Servers: > 0 };
        bool hasHope = Waiting.Any(visit => mayGetServer || visit is { Start: null, GivesUpAt: not null });
        return Unserved.Count() == Waiting.Count() && !hasHope;
    }

    static long NextStep(long[] ends, long now) => now - now % ends[^1] + ends.First(end => end > now % ends[^1]);

    IEnumerable<long> NextChanges(long now)
    {
        if (plan.Shifts is { } shifts) yield return NextStep(shifts.Until, now);
        if (plan.Breakdowns is var (every, repair)) yield return NextStep([every, every + repair], now);
    }

    void HandOver(long now)
    {
        lastHandover = now;
        foreach (Visit visit in Present) visit.IsOfEarlierShift = visit.Server is not null;
    }

    int? FreeServer()
    {
        if (!isUp || Taken >= onDuty) return null;
        return Enumerable.Range(0, onDuty)
            .First(server => !Present.Exists(visit => visit.Server == server && !visit.IsOfEarlierShift));
    }

    /// <summary>Interrupts the service that ranks last, of those whose server may begin another.</summary>
    int? ServerTakenFor(Visit first)
    {
        if (!plan.IsPreemptive || Taken > onDuty) return null;
        Visit? last = Working.Intersect(WithServers)
            .Where(visit => plan.Breakdowns is null || visit.Server < onDuty)
            .MaxBy(visit => visit.Rank);
        if (last is null || last.Rank.CompareTo(first.Rank) < 0) return null;
        int? server = last.Server;
        last.Server = null;
        return server;
    }
}
