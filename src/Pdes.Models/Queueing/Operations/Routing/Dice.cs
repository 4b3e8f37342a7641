namespace Pdes.Models.Queueing.Operations;

enum Draw
{
    Service,
    Patience,
    Baulking,
    Route,
    Class,
    Delay,
    Breakdowns,
    InitialJobs,
}

/// <summary>
/// A station's random numbers under paired streams. Each draw follows from the station's name, the job, its visit and
/// what is drawn, and so from nothing that happens to other jobs.
/// </summary>
/// <param name="feeds">A stream for each feed that numbers jobs.</param>
/// <param name="beginsRound">Whether a job can come here from a station that is not before it in the list.</param>
sealed class Dice(RandomStream own, RandomStream[] feeds, bool beginsRound)
{
    const int PartsFactor = 31;

    bool BeginsRound => beginsRound;

    /// <summary>The stream for a draw that concerns a job. It is the LP's own, unless streams are paired.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ref RandomStream For(Draw draw, in Customer job, Station station, ref Context<Memo> sim)
    {
        if (station.Dice is { } dice) sim.Random = dice.StreamFor(draw, job);
        return ref sim.Random;
    }

    [MethodImpl(AggressiveInlining)]
    public static bool Baulks(in Customer job, int present, Station station, ref Context<Memo> sim) =>
        station.Flows[job.Class] is { Baulking: not null } flow
        && flow.Baulks(present, ref For(Draw.Baulking, job, station, ref sim));

    /// <summary>A new stream for what concerns the station alone.</summary>
    public static RandomStream Split(Draw draw, Station station, ref Context<Memo> sim) =>
        station.Dice?.StreamFor(draw) ?? sim.Random.Split();

    /// <summary>Every loop has a station that begins a round, so no job is dealt the same numbers twice.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Customer Arrived(in Customer job, Station station) =>
        station.Dice is { BeginsRound: true } ? job with { Round = job.Round + 1 } : job;

    public static Customer PartOf(in Customer job, int part, Station from) =>
        from.Dice is null ? job : job with { Part = (byte)(job.Part * PartsFactor + part + 1) };

    RandomStream StreamFor(Draw draw) => own.For(~(long)draw);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    RandomStream StreamFor(Draw draw, in Customer job)
    {
        (long number, long feed) = Math.DivRem(job.Id - 1, feeds.Length);
        RandomStream ofJob = feeds[feed].For(number);
        return own.For((long)ofJob.NextBits()).For((long)job.Round << 16 | (long)job.Part << 8 | (long)draw);
    }
}
