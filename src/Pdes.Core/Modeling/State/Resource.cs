namespace Pdes.Modeling;

/// <summary>What a call to a resource has brought about. What did not happen is null.</summary>
/// <param name="Done">The job whose work has ended.</param>
/// <param name="Started">The job that has got a server, for the first time or again.</param>
/// <param name="Preempted">The job that has lost its server to that one, and waits to go on.</param>
public readonly record struct Turn<TJob>(TJob? Done, TJob? Started, TJob? Preempted) where TJob : unmanaged;

/// <summary>
/// Servers with a waiting line, in an LP's state. The least priority is served first, and of equal ones the earliest.
/// Like a <see cref="Line{T}"/> it is a handle: keep it in a field that is not readonly, and do not copy it.
/// </summary>
/// <param name="whenDone">What the LP gets each time that a job's work ends. It must then call Finish.</param>
/// <param name="preempts">
/// Whether a job takes the server of the last in rank, if it has a lesser priority. That one goes on later.
/// </param>
[Handle]
public struct Resource<TJob, TMessage>(int servers, TMessage whenDone, bool preempts = false)
    where TJob : unmanaged
    where TMessage : unmanaged
{
    Heap<Claim> waiting;
    Heap<Service> serving;
    Timer<TMessage> nextEnd;
    long requests;

    public readonly int Busy => serving.Count;

    public readonly int Waiting => waiting.Count;

    /// <param name="work">How long it needs a server, in ticks.</param>
    public Turn<TJob> Request(in TJob job, long work, ref Context<TMessage> sim, long priority = 0)
    {
        if (servers < 1) throw new ModelException("it used a resource that it has not made with at least one server");
        if (work < 0) throw new ModelException("it asked a resource for work of a negative length");
        waiting.Add(new(job, priority, requests, Math.Min(work, TimeScale.MaxTicks)), ref sim);
        requests++;
        TJob? preempted = preempts && Busy == servers ? PreemptFor(priority, ref sim) : null;
        return new(Done: null, ServeNext(ref sim), preempted);
    }

    /// <summary>Frees the server of the job whose work has just ended, and gives it to the next.</summary>
    public Turn<TJob> Finish(ref Context<TMessage> sim)
    {
        if (Busy == 0 || serving.At(0, ref sim).End > sim.Now)
            throw new ModelException("it called a resource's Finish, but no job's work has ended");
        TJob done = serving.TakeAt(0, ref sim).Claim.Job;
        return new(done, ServeNext(ref sim), Preempted: null);
    }

    /// <summary>Takes a waiting job out of the line, as when it loses patience. False if it is not waiting.</summary>
    public bool Withdraw(in TJob job, ref Context<TMessage> sim)
    {
        for (int index = 0; index < Waiting; index++)
        {
            if (!KeyBits<TJob>.AreEqual(waiting.At(index, ref sim).Job, job)) continue;
            waiting.TakeAt(index, ref sim);
            return true;
        }

        return false;
    }

    static ModelException NotFinished() => new("it did not call a resource's Finish when a job's work ended. "
        + "Call Finish each time that the resource's message arrives");

    /// <summary>A job whose work ends at this very time is left to finish.</summary>
    TJob? PreemptFor(long priority, ref Context<TMessage> sim)
    {
        int last = -1;
        (long, long) lastRank = (priority, long.MaxValue);
        for (int index = 0; index < Busy; index++)
        {
            Service service = serving.At(index, ref sim);
            if (service.End < sim.Now) throw NotFinished();
            if (service.End == sim.Now || service.Claim.Rank.CompareTo(lastRank) < 0) continue;
            last = index;
            lastRank = service.Claim.Rank;
        }

        if (last < 0) return null;
        (Claim claim, long end) = serving.TakeAt(last, ref sim);
        waiting.Add(claim with { Work = end - sim.Now }, ref sim);
        return claim.Job;
    }

    TJob? ServeNext(ref Context<TMessage> sim)
    {
        TJob? started = null;
        if (Busy < servers && Waiting > 0)
        {
            Claim next = waiting.TakeAt(0, ref sim);
            serving.Add(new(next, End: sim.Now + next.Work), ref sim);
            started = next.Job;
        }

        if (Busy > 0) AwaitEnd(serving.At(0, ref sim).End, ref sim);
        else nextEnd.Cancel(ref sim);
        return started;
    }

    void AwaitEnd(long end, ref Context<TMessage> sim)
    {
        if (end < sim.Now) throw NotFinished();
        if (end != nextEnd.DueAt || !nextEnd.IsPending(ref sim)) nextEnd.Set(end - sim.Now, whenDone, ref sim);
    }

    /// <param name="Work">What is left of it.</param>
    readonly record struct Claim(TJob Job, long Priority, long Ticket, long Work) : IRanked
    {
        public (long, long) Rank => (Priority, Ticket);
    }

    readonly record struct Service(Claim Claim, long End) : IRanked
    {
        public (long, long) Rank => (End, Claim.Ticket);
    }
}
