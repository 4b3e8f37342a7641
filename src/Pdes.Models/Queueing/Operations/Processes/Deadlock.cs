namespace Pdes.Models.Queueing.Operations;

/// <summary>A deadlock is a set of jammed stations whose held jobs wait only for one another.</summary>
static class Deadlock
{
    const int MostOnStack = 256;

    /// <summary>Call for a full station that others wait for, whenever it has changed.</summary>
    public static void FailIfIn(Station station, in Slots<Member> members, OperationsModel model, ref Context<Memo> sim)
    {
        if (!IsJammed(members.At(station.Address.Seat, ref sim), station, ref sim)) return;
        Span<int> reached = members.Length <= MostOnStack ? stackalloc int[members.Length] : new int[members.Length];
        reached[0] = station.Index;
        for (int next = 0, count = 1; next < count; next++)
        {
            Station waiting = model.Stations[reached[next]];
            Member member = members.At(waiting.Address.Seat, ref sim);
            if (!IsJammed(member, waiting, ref sim)) return;
            for (int job = 0; job < member.Awaited.Count; job++)
            {
                int awaited = member.Awaited.At(job, ref sim);
                if (reached[..count].Contains(awaited)) continue;
                reached[count] = awaited;
                count++;
            }
        }

        IEnumerable<string> names = CycleFrom(station, members, model, ref sim).Select(one => one.Name);
        string cycle = string.Join(" -> ", names);
        sim.Fail($"deadlock: each of these stations is full, and its jobs wait for the next: {cycle}");
    }

    static bool IsJammed(in Member member, Station station, ref Context<Memo> sim) =>
        member.Coming == 0 && member.IsFull(station) && member.Desk.IsJammed(station, ref sim);

    /// <summary>It ends with the station that it begins with.</summary>
    static List<Station> CycleFrom(Station next, in Slots<Member> members, OperationsModel model, ref Context<Memo> sim)
    {
        var path = new List<Station>();
        while (!path.Contains(next))
        {
            path.Add(next);
            next = model.Stations[members.At(next.Address.Seat, ref sim).Awaited.At(0, ref sim)];
        }

        return [.. path[path.IndexOf(next)..], next];
    }
}
