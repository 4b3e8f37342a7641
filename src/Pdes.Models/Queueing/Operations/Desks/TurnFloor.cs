using Pdes.Models.Queueing.Stations;

namespace Pdes.Models.Queueing.Operations;

/// <summary>Jobs that wait for their turn, and then each have a server to themselves.</summary>
struct TurnFloor
{
    public WaitingLine Waiting;

    Heap<Stay> serving;

    // Each waits for the repair of its own server.
    Line<Stay> paused;

    public readonly int Busy => serving.Count;

    public readonly int Count => Waiting.Count + serving.Count + paused.Count;

    /// <summary>For going through all.</summary>
    public readonly Stay At(int index, ref Context<Memo> sim)
    {
        if (index < serving.Count) return serving.At(index, ref sim);
        index -= serving.Count;
        return index < paused.Count ? paused.At(index, ref sim) : Waiting.At(index - paused.Count, ref sim);
    }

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
        if (serving.Count == 0 || serving.At(0, ref sim).Due > sim.Now) return false;
        stay = serving.TakeAt(0, ref sim);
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

    /// <summary>After servers have come, gone, failed or been repaired.</summary>
    public void Follow(ref Crew crew, Station station, ref Context<Memo> sim)
    {
        for (int index = paused.Count - 1; index >= 0; index--)
        {
            if (crew.IsDown(paused.At(index, ref sim).Server, ref sim)) continue;
            Stay resumed = paused.TakeAt(index, ref sim);
            Serve(ref resumed, station, ref sim);
        }

        if (station.Breakdowns is not null) PauseJobsOfFailed(crew, ref sim);
        if (station.Shifts is not { HasOvertime: false }) return;
        while (crew.Taken > crew.OnDuty && LastInTurn(Count - Waiting.Count, station.Servers, ref sim) is { } last)
            SendBack(last, ref crew, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    void Serve(ref Stay stay, Station station, ref Context<Memo> sim)
    {
        if (stay.Start == VisitLog.Unstarted) Clerk.Start(ref stay, station, ref sim);
        stay.Due = Doorway.EndOfService(sim.Now, stay.Due);
        serving.Add(stay, ref sim);
        Memo.WakeAt(stay.Due, station, ref sim);
    }

    /// <summary>Taking a job out moves others about, so the search begins again after each.</summary>
    void PauseJobsOfFailed(in Crew crew, ref Context<Memo> sim)
    {
        for (int index = 0; index < serving.Count; index++)
        {
            Stay stay = serving.At(index, ref sim);
            if (stay.Due == sim.Now || !crew.IsDown(stay.Server, ref sim)) continue;
            paused.Add(Interrupt(index, ref sim), ref sim);
            index = -1;
        }
    }

    /// <summary>Frees a server for the first that waits, who may have come during a repair or overtime.</summary>
    bool TryPreempt(ref Crew crew, ref Context<Memo> sim)
    {
        if (crew.Taken > crew.OnDuty || LastInTurn(serving.Count, crew.OnDuty, ref sim) is not { } last) return false;
        if (Waiting.At(0, ref sim).Turn.CompareTo(serving.At(last, ref sim).Turn) > 0) return false;
        SendBack(last, ref crew, ref sim);
        return true;
    }

    /// <summary>
    /// Among the first so many jobs, on the first so many servers. One whose service ends now is left to finish.
    /// </summary>
    readonly int? LastInTurn(int count, int servers, ref Context<Memo> sim)
    {
        int? last = null;
        for (int index = 0; index < count; index++)
        {
            Stay stay = At(index, ref sim);
            if (stay.Server >= servers || (index < serving.Count && stay.Due == sim.Now)) continue;
            if (last is null || stay.Turn.CompareTo(At(last.Value, ref sim).Turn) > 0) last = index;
        }

        return last;
    }

    void SendBack(int index, ref Crew crew, ref Context<Memo> sim)
    {
        Stay stay = index < serving.Count ? Interrupt(index, ref sim) : paused.TakeAt(index - serving.Count, ref sim);
        crew.Free(stay.Server, ref sim);
        Waiting.Add(stay, ref sim);
    }

    Stay Interrupt(int index, ref Context<Memo> sim)
    {
        Stay stay = serving.TakeAt(index, ref sim);
        stay.Due -= sim.Now;
        return stay;
    }
}
