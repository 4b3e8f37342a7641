namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>A plain, slow simulator that follows docs/reference/queueing.md, one instant at a time.</summary>
sealed class Simulator(Plan plan, TieOrder ties)
{
    readonly Place[] places = [.. plan.Stations.Select((station, index) => new Place(station, index))];
    readonly List<Trip> trips = [];
    readonly History history = new(plan);
    readonly bool isPlain = plan.IsPlain;
    long now;
    int round, jobs;

    /// <summary>Until the end, a deadlock, a time that would need rounding, or just past the given one.</summary>
    public History Run(long last)
    {
        BringInitialJobs();
        ScheduleArrivals();
        while (now < plan.End && now <= last)
        {
            RunInstant();
            history.IsDeadlocked = IsDeadlocked();
            if (history.IsDeadlocked || !TryAdvance()) break;
        }

        history.Reached = now;
        return history;
    }

    void BringInitialJobs()
    {
        // What is dropped now goes on before the first arrivals from outside.
        round = -1;
        foreach (Place place in places)
        {
            place.Settle(now);
            foreach ((int jobClass, FlowPlan flow) in place.Plan.Flows.Index())
                for (int job = 0; job < flow.Jobs; job++) Arrive(NewJob(jobClass, 0), place, hasPlace: false);
        }
    }

    void ScheduleArrivals()
    {
        foreach (Place place in places)
        {
            foreach ((int jobClass, FlowPlan flow) in place.Plan.Flows.Index())
            {
                for (long? time = flow.Gap; time < plan.End; time += flow.Gap)
                    for (int job = 0; job < flow.Batch; job++) Schedule(NewJob(jobClass, time.Value), place);
            }
        }

        foreach (Place place in places)
            foreach (LogRow row in place.Plan.Log) Schedule(NewJob(row.Class ?? 0, row.Time, row.Service), place);

        void Schedule(Job job, Place place) => trips.Add(new(job, From: null, place, job.Entered));
    }

    Job NewJob(int jobClass, long entered, long? logged = null) =>
        new(jobs++, jobClass, entered, logged ?? plan.Classes[jobClass].Length, logged);

    void RunInstant()
    {
        round = 0;
        Place[] due = Array.FindAll(places, place => place.Finished is not null || place.HasChangeAt(now));
        foreach (Place place in ties.Arrange(due, place => place, now, "services"))
        {
            while (place.Finished is { } visit) EndService(visit);
            Settle(place);
        }

        Visit[] impatient = isPlain ? [] : [.. places.SelectMany(place => place.Present).Where(IsOutOfPatience)];
        foreach (Visit visit in ties.Arrange(impatient, visit => visit.Place, now, "patience")) EndPatience(visit);

        for (; trips.Exists(trip => trip.Due == now); round++)
        {
            List<Trip> ending = trips.FindAll(IsInThisRound);
            trips.RemoveAll(IsInThisRound);
            Trip[] inner = [.. ending.Where(trip => trip.From is not null)];
            foreach (Trip trip in ties.Arrange(inner, trip => trip.From!, now, $"round {round}")) EndTrip(trip);
            foreach (Trip trip in ending.Where(trip => trip.From is null)) EndTrip(trip);
        }
    }

    bool IsOutOfPatience(Visit visit) => visit is { Start: null, Outcome: null } && visit.GivesUpAt == now;

    void EndPatience(Visit visit)
    {
        if (!IsOutOfPatience(visit)) return;
        Lose(visit, "reneged", visit.Place.Plan.Flows[visit.Job.Class].OnRenege);
        Settle(visit.Place);
    }

    bool IsInThisRound(Trip trip) => trip.Due == now && trip.Round == round;

    bool TryAdvance()
    {
        long next = places.SelectMany(place => place.Appointments(now))
            .Concat(trips.Select(trip => trip.Due))
            .Append(plan.End)
            .Min();
        if (!Array.TrueForAll(places, place => place.StaysWhole(next - now))) return false;
        foreach (Place place in places)
        {
            history.Pass(place, now, next);
            place.Work(next - now);
        }

        now = next;
        return true;
    }

    void EndTrip(Trip trip)
    {
        if (trip.EndsPatienceOf is { } visit)
        {
            EndPatience(visit);
        }
        else if (trip.IsPart)
        {
            Fork fork = trip.Job.Fork!;
            fork.Missing--;
            Job whole = trip.Job with { Fork = fork.Outer };
            if (fork.Missing == 0) trips.Add(new(whole, trip.To, trip.To, now) { Round = round + 1 });
        }
        else
        {
            if (trip.IsExpected) trip.To.Expected--;
            Arrive(trip.Job, trip.To, hasPlace: trip.IsExpected && trip.To.Blocks);
        }
    }

    void Arrive(Job job, Place place, bool hasPlace)
    {
        FlowPlan flow = place.Plan.Flows[job.Class];
        int number = history.Visits.Count;
        long service = job.LoggedService ?? flow.Service ?? job.Length;
        var visit = new Visit(job with { LoggedService = null }, place, now, service)
        {
            Rank = (plan.Classes[job.Class].Priority, place.Plan.Discipline == "lcfs" ? -number : number),
            GivesUpAt = now + flow.Patience,
        };
        history.Visits.Add(visit);

        bool isFull = place.IsFull && !hasPlace;
        Visit? evicted = isFull ? place.VictimFor(visit.Rank.Priority) : null;
        if (isFull && evicted is null)
        {
            Lose(visit, "dropped", place.Plan.OnDrop);
        }
        else if (flow.Baulk is not [] && flow.Baulk[Math.Min(place.Present.Count, flow.Baulk.Length - 1)] == 1)
        {
            Lose(visit, "baulked", next: null);
        }
        else
        {
            if (evicted is not null) Lose(evicted, "evicted", place.Plan.OnDrop);
            place.Present.Add(visit);
            if (isPlain && visit.GivesUpAt is { } time)
                trips.Add(new(job, place, place, time) { EndsPatienceOf = visit });
        }

        Settle(place);
    }

    void EndService(Visit visit)
    {
        FlowPlan[] flows = visit.Place.Plan.Flows;
        Job job = visit.Job with { Class = flows[visit.Job.Class].Becomes ?? visit.Job.Class };
        FlowPlan flow = flows[job.Class];
        Place[] targets = Array.ConvertAll(flow.To, to => places[to]);
        if (flow.Way == Way.Fork) job = job with { Fork = new(targets.Length, job.Fork) };
        if (flow.Way == Way.ShortestQueue)
            targets = [targets.MinBy(to => to.Present.Count(other => other != visit) + to.Expected)!];
        if (flow.Way == Way.ShortestLine) targets = [targets.MinBy(to => to.Line(visit))!];
        if (targets is []) history.Sojourns.Add((job.Entered, now));

        visit.ServedAt = now;
        foreach (Place to in targets) visit.Unsent.Enqueue((job, to));
        SendUntilBlocked(visit);
    }

    void SendUntilBlocked(Visit visit)
    {
        while (visit.Unsent.TryPeek(out (Job Job, Place To) next))
        {
            if (next.To.Blocks && next.To != visit.Place && (next.To.IsFull || next.To.Blocked.Count > 0))
            {
                next.To.Blocked.Enqueue(visit);
                return;
            }

            SendNext(visit);
        }

        End(visit, "served");
    }

    void SendNext(Visit visit)
    {
        (Job job, Place to) = visit.Unsent.Dequeue();
        StationPlan from = visit.Place.Plan;
        bool isExpected = to.Blocks || from.Flows[job.Class].Way is Way.ShortestQueue or Way.ShortestLine;
        if (isExpected) to.Expected++;
        trips.Add(new(job, visit.Place, to, now + from.Delay)
        {
            Round = from.Delay > 0 || SendsAhead(from) ? 0 : round + 1,
            IsExpected = isExpected,
            IsPart = to.Plan.Joins,
        });
    }

    /// <summary>Whether it is in a plain network, and knows each job's departure as the job arrives.</summary>
    bool SendsAhead(StationPlan station)
    {
        bool hasPriorities = plan.Classes.DistinctBy(jobs => jobs.Priority).Count() > 1;
        bool isInOrder = station.Servers == StationPlan.Unlimited || (station.Discipline == "fcfs" && !hasPriorities);
        return isPlain && isInOrder && station is { Discipline: not "ps", OnDrop: null }
            && Array.TrueForAll(station.Flows, flow => flow.Patience is null);
    }

    /// <summary>Starts what can start, and lets blocked jobs into any room, here and further back.</summary>
    void Settle(Place changed)
    {
        changed.Settle(now);
        for (Queue<Place> roomier = new([changed]); roomier.TryDequeue(out Place? place);)
        {
            while (!place.IsFull && place.Blocked.TryDequeue(out Visit? visit))
            {
                SendNext(visit);
                SendUntilBlocked(visit);

                // Services that end in this instant come first, and the station's turn for them is still to come.
                if (visit.Outcome is not null && visit.Place.Finished is null) visit.Place.Settle(now);
                roomier.Enqueue(visit.Place);
            }
        }
    }

    void Lose(Visit visit, string outcome, int? next)
    {
        End(visit, outcome);
        if (next is not { } to) return;
        trips.Add(new(visit.Job, visit.Place, places[to], now) { Round = round + 1, IsPart = places[to].Plan.Joins });
    }

    void End(Visit visit, string outcome)
    {
        visit.Place.Present.Remove(visit);
        visit.Departure = now;
        visit.Outcome = outcome;
    }

    bool IsDeadlocked()
    {
        List<Place> stuck = [.. places.Where(place => place.IsStuck())];
        while (stuck.Find(place => place.Held.Any(visit => !stuck.Contains(visit.Unsent.Peek().To))) is { } hopeful)
            stuck.Remove(hopeful);
        return stuck.Count > 0;
    }
}
