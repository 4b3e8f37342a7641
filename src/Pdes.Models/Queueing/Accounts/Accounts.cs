namespace Pdes.Models.Queueing;

/// <summary>
/// A station's statistics. Everything is entered as of the time at which it happened, however late an LP gets round to
/// it, so all protocols agree. A job's wait is its response time less its service time.
/// </summary>
sealed class Accounts(Tallies tallies)
{
    public readonly Tally Arrivals = tallies.New(), Departures = tallies.New();
    public readonly Tally Drops = tallies.New(), Baulks = tallies.New(), Reneges = tallies.New();
    public readonly Tally Waited = tallies.New(), Responded = tallies.New(), Busy = tallies.New();
    public readonly Histogram Responses = tallies.NewHistogram(), Found = tallies.NewPlotHistogram();

    /// <summary>
    /// The measured time that jobs spent here, less <see cref="Responded"/>: it corrects for the ends of the run and
    /// for reneging.
    /// </summary>
    public readonly Tally OtherPresence = tallies.New();

    /// <summary>Null where only averages are reported.</summary>
    public StartAccounts? Starts { get; set; }

    /// <summary>The times of <see cref="Waited"/>, where there are <see cref="Starts"/>.</summary>
    public Histogram Waits { get; set; }

    /// <summary>Null if its servers are always the same, and are never blocked.</summary>
    public ServerAccounts? Servers { get; set; }

    /// <summary>By period of the cycle; empty if they are not reported.</summary>
    public PeriodAccounts[] Periods { get; set; } = [];

    /// <param name="found">The jobs that were there before it.</param>
    [MethodImpl(AggressiveInlining)]
    public void Arrive<T>(int found, ref Context<T> sim) where T : unmanaged
    {
        sim.Add(Arrivals, 1);
        sim.Count(Found, found, sim.Now);
    }

    /// <param name="service">With any time that it was blocked.</param>
    [MethodImpl(AggressiveInlining)]
    public void Depart<T>(uint job, Flow flow, long arrival, long service, long at, long warmup, ref Context<T> sim)
        where T : unmanaged
    {
        long response = at - arrival;
        sim.Digest(arrival + ((long)job << 32), at);
        sim.Add(Departures, 1, at);
        sim.Add(Waited, response - service, at);
        sim.Add(Responded, response, at);
        sim.Count(Responses, response, at);
        if (Starts is not null) sim.Count(Waits, response - service, at);
        if (arrival < warmup) sim.Add(OtherPresence, arrival - warmup, at);
        if (flow.Accounts is not { } own) return;
        sim.Add(own.Departures, 1, at);
        sim.Add(own.Waited, response - service, at);
        sim.Add(own.Responded, response, at);
    }

    /// <summary>A job's service begins for the first time.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Start<T>(Flow flow, long arrival, long at, ref Context<T> sim) where T : unmanaged
    {
        if (Starts is not { } starts) return;
        bool isInTime = at - arrival <= starts.AnswerTicks;
        starts.Enter(hasWaited: at > arrival, isInTime, at, ref sim);
        flow.Accounts?.Starts?.Enter(hasWaited: at > arrival, isInTime, at, ref sim);
    }

    /// <summary>A job that finds no room, or is evicted.</summary>
    public void Drop<T>(uint job, Flow flow, long at, ref Context<T> sim) where T : unmanaged
    {
        Lose(Drops, job, at, ref sim);
        if (flow.Accounts is { } own) sim.Add(own.Drops, 1, at);
    }

    public void Baulk<T>(uint job, ref Context<T> sim) where T : unmanaged => Lose(Baulks, job, sim.Now, ref sim);

    public void Renege<T>(uint job, Flow flow, long arrival, long at, long warmup, ref Context<T> sim)
        where T : unmanaged
    {
        sim.Add(OtherPresence, at - Math.Max(arrival, warmup), at);
        Lose(Reneges, job, at, ref sim);
        Starts?.Enter(hasWaited: true, isInTime: false, at, ref sim);
        flow.Accounts?.Starts?.Enter(hasWaited: true, isInTime: false, at, ref sim);
    }

    /// <summary>The time until now of a job that does not depart: it is lost, or the run ends.</summary>
    public void Linger<T>(long arrival, long warmup, ref Context<T> sim) where T : unmanaged =>
        sim.Add(OtherPresence, sim.Now - Math.Max(arrival, warmup));

    /// <summary>
    /// A job that is present as the run ends.
    /// At the end of a segment its stay goes on in the next, which counts the rest of its times and its departure.
    /// </summary>
    public void Interrupt(Flow flow, long arrival, long served, NetworkModel model, ref Context<Job> sim)
    {
        if (model.StartState is null)
        {
            Linger(arrival, model.MeasuredFrom, ref sim);
            return;
        }

        long stayed = sim.Now - arrival;
        sim.Add(Responded, stayed);
        sim.Add(Waited, stayed - served);
        if (flow.Accounts is not { } own) return;
        sim.Add(own.Responded, stayed);
        sim.Add(own.Waited, stayed - served);
    }

    public Batches Presence(Report report) => report[Responded] + report[OtherPresence];

    static void Lose<T>(Tally cause, uint job, long at, ref Context<T> sim) where T : unmanaged
    {
        sim.Add(cause, 1, at);
        sim.Digest(~(long)job, at);
    }
}

sealed class ClassAccounts(Tallies tallies)
{
    public readonly Tally Departures = tallies.New(), Waited = tallies.New(), Responded = tallies.New();

    public Tally Drops { get; set; }

    /// <summary>Null unless the station has a service level.</summary>
    public StartAccounts? Starts { get; set; }
}

/// <summary>In ticks of one server.</summary>
sealed class ServerAccounts(Tallies tallies)
{
    /// <summary>On duty or in overtime.</summary>
    public readonly Tally Staffed = tallies.New();

    /// <summary>Of the jobs that have departed.</summary>
    public readonly Tally Blocked = tallies.New();
}
