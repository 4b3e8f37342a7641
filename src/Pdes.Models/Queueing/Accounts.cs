namespace Pdes.Models.Queueing;

/// <summary>How a model hands out tallies while its scenario is being read.</summary>
sealed record Tallies(Func<Tally> New, Func<Histogram> NewHistogram, Func<Histogram> NewPlotHistogram);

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

    [MethodImpl(AggressiveInlining)]
    public void Depart(uint job, Flow flow, long arrival, long service, long at, long warmup, ref Context<Job> sim)
    {
        long response = at - arrival;
        sim.Digest(arrival + ((long)job << 32), at);
        sim.Add(Departures, 1, at);
        sim.Add(Waited, response - service, at);
        sim.Add(Responded, response, at);
        sim.Count(Responses, response, at);
        if (arrival < warmup) sim.Add(OtherPresence, arrival - warmup, at);
        if (flow.Accounts is not { } own) return;
        sim.Add(own.Departures, 1, at);
        sim.Add(own.Waited, response - service, at);
        sim.Add(own.Responded, response, at);
    }

    /// <summary>A job that was dropped, baulked or reneged.</summary>
    public static void Lose(Tally cause, uint job, long at, ref Context<Job> sim)
    {
        sim.Add(cause, 1, at);
        sim.Digest(~(long)job, at);
    }

    /// <summary>The time until now of a job that does not depart: it reneges, or the run ends.</summary>
    public void Linger(long arrival, long warmup, ref Context<Job> sim) =>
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
}

sealed class ClassAccounts(Tallies tallies)
{
    public readonly Tally Departures = tallies.New(), Waited = tallies.New(), Responded = tallies.New();
}
