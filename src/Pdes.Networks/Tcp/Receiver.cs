namespace Pdes.Networks.Tcp;

/// <summary>The receiving end of one flow.</summary>
struct Receiver
{
    Arrivals early;
    long missing;
    long movedOnAt;

    /// <summary>Takes a segment, and returns what its acknowledgement says.</summary>
    [MethodImpl(AggressiveInlining)]
    public Receipt Take(in Packet segment, out bool isDuplicate, ref Context<Packet> sim)
    {
        long place = Flow.Widen(segment.Number, missing) - missing;
        isDuplicate = place < 0;
        if (isDuplicate) return new(movedOnAt, (uint)missing);
        if (place > 0) return Hold((int)place, segment.Created, ref sim);

        do
        {
            missing++;
            early.MoveOn(ref sim);
        }
        while (early.Contains(0, ref sim));
        movedOnAt = sim.Now;
        return new(segment.Created, (uint)missing);
    }

    Receipt Hold(int place, long created, ref Context<Packet> sim)
    {
        (int first, int last) = early.Add(place, ref sim);
        ushort before = ushort.CreateSaturating(place - first);
        return new(created, (uint)missing, before, After: ushort.CreateSaturating(last - place));
    }
}
