namespace Pdes.Models.Queueing.Operations;

/// <summary>The waiting jobs of a station, in their turn.</summary>
struct WaitingLine
{
    Line<Stay> stays;

    public readonly int Count => stays.Count;

    [MethodImpl(AggressiveInlining)]
    public readonly Stay At(int place, ref Context<Memo> sim) => stays.At(place, ref sim);

    [MethodImpl(AggressiveOptimization)]
    public void Add(in Stay stay, ref Context<Memo> sim)
    {
        bool isLast = Count == 0 || IsBefore(Count - 1, stay.Priority, stay.Ticket, ref sim);
        if (isLast) stays.Add(stay, ref sim);
        else stays.Insert(PlaceFor(stay.Priority, stay.Ticket, ref sim), stay, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public Stay TakeFirst(ref Context<Memo> sim) => stays.TakeFirst(ref sim);

    public Stay TakeAt(int place, ref Context<Memo> sim) => stays.TakeAt(place, ref sim);

    /// <summary>The job's place; null if it is not waiting.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly int? Find(int priority, long ticket, ref Context<Memo> sim)
    {
        int place = PlaceFor(priority, ticket, ref sim);
        return place < Count && stays.At(place, ref sim).Ticket == ticket ? place : null;
    }

    [MethodImpl(AggressiveInlining)]
    readonly int PlaceFor(int priority, long ticket, ref Context<Memo> sim)
    {
        int first = 0;
        for (int end = Count; first < end;)
        {
            int middle = (first + end) / 2;
            if (IsBefore(middle, priority, ticket, ref sim)) first = middle + 1;
            else end = middle;
        }

        return first;
    }

    [MethodImpl(AggressiveInlining)]
    readonly bool IsBefore(int place, int priority, long ticket, ref Context<Memo> sim)
    {
        Stay stay = stays.At(place, ref sim);
        return stay.Priority != priority ? stay.Priority < priority : stay.Ticket < ticket;
    }
}
