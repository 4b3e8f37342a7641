namespace Pdes.Models.Queueing.Operations;

/// <summary>Jobs that wait for their turn, and then each have a server to themselves.</summary>
struct TurnTaking
{
    public SortedLine<Stay, InTurn> Waiting;

    IndexedHeap<Stay, InService> serving;

    // Each waits for the repair of its own server.
    Line<Stay> paused;

    // For each server, where its job is. It is made at the first breakdown.
    [Added] Slots<Whereabouts> jobOfServer;

    public readonly int Busy => serving.Count;

    public readonly int Count => Waiting.Count + serving.Count + paused.Count;

    /// <summary>Returns whether the job has to wait.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool Add(ref Stay stay, ref Crew crew, Station station, ref Context<Memo> sim)
    {
        if (Waiting.Count == 0 && crew.TryTake(out stay.Server, ref sim))
        {
            Serve(ref stay, station, ref sim);
            return false;
        }

        Waiting.Add(stay, ref sim);
        return true;
    }

    /// <summary>The job keeps its server.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryTakeFinished(out Stay stay, ref Context<Memo> sim)
    {
        Unsafe.SkipInit(out stay);
        if (serving.Count == 0 || serving.First(ref sim).Due > sim.Now) return false;
        stay = serving.TakeFirst(ref sim);
        if (jobOfServer.Length > 0) jobOfServer.Set(stay.Server, default, ref sim);
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    public void Dispatch(ref Crew crew, Station station, ref Context<Memo> sim)
    {
        while (Waiting.Count > 0)
        {
            if (!crew.TryTake(out short server, ref sim))
            {
                if (station.IsPreemptive && TryPreempt(ref crew, ref sim)) continue;
                return;
            }

            Stay next = Waiting.TakeFirst(ref sim);
            next.Server = server;
            Serve(ref next, station, ref sim);
        }
    }

    /// <summary>After a change of shift without overtime.</summary>
    public void SendBackSurplus(ref Crew crew, ref Context<Memo> sim)
    {
        while (crew.Taken > crew.OnDuty && LastWithServer(ref sim) is { } last)
            Waiting.Add(TakeFromServer(last, ref crew, ref sim), ref sim);
    }

    /// <summary>Of the jobs that have a server and may be interrupted; null if there is none.</summary>
    public Stay? LastWithServer(ref Context<Memo> sim)
    {
        Stay? last = LastServed(int.MaxValue, ref sim);
        for (int place = 0; place < paused.Count; place++)
            if (last?.Turn.Precedes(paused.At(place, ref sim).Turn) != false) last = paused.At(place, ref sim);
        return last;
    }

    /// <summary>Frees its server. The job's <see cref="Stay.Due"/> is then the service that it still needs.</summary>
    public Stay TakeFromServer(in Stay job, ref Crew crew, ref Context<Memo> sim)
    {
        bool isPaused = paused.Count > 0 && WhereaboutsOf(job.Server, crew.Numbered, ref sim).IsPaused;
        Stay taken = isPaused ? TakePaused(job.Server, ref sim) : Interrupt(job.Turn, ref sim);
        if (jobOfServer.Length > 0) jobOfServer.Set(job.Server, default, ref sim);
        crew.Free(job.Server, servedAt: long.MaxValue, ref sim);
        return taken;
    }

    /// <summary>As a taken server fails or is repaired. A job that is blocked, or ends now, does not care.</summary>
    public void PauseOrResume(short server, bool isDown, Station station, ref Context<Memo> sim)
    {
        Whereabouts job = WhereaboutsOf(server, station.Servers, ref sim);
        if (job.IsPaused)
        {
            Stay resumed = TakePaused(server, ref sim);
            Serve(ref resumed, station, ref sim);
        }
        else if (isDown && serving.Find(job.Turn, ref sim)?.Due > sim.Now)
        {
            Stay stopped = Interrupt(job.Turn, ref sim);
            jobOfServer.Set(server, job with { IsPaused = true, Place = paused.Count }, ref sim);
            paused.Add(stopped, ref sim);
        }
    }

    /// <summary>At a handover, for all jobs in service.</summary>
    public void MarkRelieved(ref Context<Memo> sim)
    {
        ref Heap<Stay> all = ref serving.Plain(ref sim);
        for (int place = 0; place < all.Count; place++)
            all.Overwrite(place, all.At(place, ref sim) with { Server = Crew.Relieved }, ref sim);
    }

    /// <summary>Enters the stays of all, as the run ends.</summary>
    public void Linger(Accounts accounts, long measuredFrom, ref Context<Memo> sim)
    {
        ref Heap<Stay> served = ref serving.Plain(ref sim);
        for (int place = 0; place < served.Count; place++)
            accounts.Linger(served.At(place, ref sim).Arrival, measuredFrom, ref sim);
        for (int place = 0; place < paused.Count; place++)
            accounts.Linger(paused.At(place, ref sim).Arrival, measuredFrom, ref sim);
        for (Stay? next = Waiting.Last(ref sim); next is { } stay; next = Waiting.Before(stay.Turn, ref sim))
            accounts.Linger(stay.Arrival, measuredFrom, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    void Serve(ref Stay stay, Station station, ref Context<Memo> sim)
    {
        if (stay.Start == VisitLog.Unstarted) Clerk.Start(ref stay, station, ref sim);
        stay.Due = Station.EndOfService(sim.Now, stay.Due);
        serving.Add(stay, ref sim);
        if (jobOfServer.Length > 0) jobOfServer.Set(stay.Server, new(stay.Turn), ref sim);
        Memo.WakeAt(stay.Due, station, ref sim);
    }

    /// <summary>Frees a server for the first that waits, who may have come during a repair or overtime.</summary>
    [MethodImpl(AggressiveOptimization)]
    bool TryPreempt(ref Crew crew, ref Context<Memo> sim)
    {
        if (crew.Taken > crew.OnDuty || LastServed(crew.OnDuty, ref sim) is not { } last) return false;
        if (last.Turn.Precedes(Waiting.First(ref sim).Turn)) return false;
        Waiting.Add(TakeFromServer(last, ref crew, ref sim), ref sim);
        return true;
    }

    /// <summary>On the first so many servers. One whose service ends now is left to finish.</summary>
    Stay? LastServed(int servers, ref Context<Memo> sim)
    {
        Stay? last = serving.Before(SortKey.Greatest, ref sim);
        for (; last is { Server: not Crew.Relieved } stay; last = serving.Before(stay.Turn, ref sim))
            if (stay.Server < servers && stay.Due != sim.Now) return stay;
        return null;
    }

    Stay Interrupt(SortKey turn, ref Context<Memo> sim)
    {
        Stay stay = serving.Take(turn, ref sim);
        stay.Due -= sim.Now;
        return stay;
    }

    Stay TakePaused(short server, ref Context<Memo> sim)
    {
        int place = jobOfServer.At(server, ref sim).Place;
        Stay taken = paused.At(place, ref sim);
        Stay last = paused.TakeLast(ref sim);
        if (place == paused.Count) return taken;
        paused.Set(place, last, ref sim);
        jobOfServer.Set(last.Server, new(last.Turn, IsPaused: true, place), ref sim);
        return taken;
    }

    Whereabouts WhereaboutsOf(short server, int servers, ref Context<Memo> sim)
    {
        if (jobOfServer.Length > 0) return jobOfServer.At(server, ref sim);
        jobOfServer.Resize(servers, ref sim);
        ref Heap<Stay> served = ref serving.Plain(ref sim);
        for (int place = 0; place < served.Count; place++)
            jobOfServer.Set(served.At(place, ref sim).Server, new(served.At(place, ref sim).Turn), ref sim);
        for (int place = 0; place < paused.Count; place++)
        {
            Stay stay = paused.At(place, ref sim);
            jobOfServer.Set(stay.Server, new(stay.Turn, IsPaused: true, place), ref sim);
        }

        return jobOfServer.At(server, ref sim);
    }

    /// <summary>The default finds no job, as no ticket is 0.</summary>
    /// <param name="Place">Among the paused.</param>
    readonly record struct Whereabouts(SortKey Turn, bool IsPaused = false, int Place = 0);
}
