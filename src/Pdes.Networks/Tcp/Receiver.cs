namespace Pdes.Networks.Tcp;

/// <summary>The receiving end of one flow.</summary>
struct Receiver
{
    // From the first missing segment on: 0 for one that is missing, or else the length of the run that ended with it.
    Line<uint> runs;
    long missing;
    long movedOnAt;

    /// <summary>Takes a segment, and returns what its acknowledgement says.</summary>
    [MethodImpl(AggressiveInlining)]
    public Receipt Take(in Packet segment, out bool isDuplicate, ref Context<Packet> sim)
    {
        long place = Flow.Widen(segment.Number, missing) - missing;
        isDuplicate = place < 0;
        if (isDuplicate) return new((uint)missing, Run: 0, movedOnAt);
        if (place > 0) return new((uint)missing, Hold((int)place, ref sim), segment.Created);

        do
        {
            missing++;
            if (runs.Count > 0) runs.TakeFirst(ref sim);
        }
        while (runs.Count > 0 && runs.At(0, ref sim) > 0);
        movedOnAt = sim.Now;
        return new((uint)missing, Run: 0, segment.Created);
    }

    uint Hold(int place, ref Context<Packet> sim)
    {
        while (runs.Count <= place) runs.Add(0, ref sim);
        uint run = runs.At(place - 1, ref sim) + 1;
        runs.Set(place, run, ref sim);
        return run;
    }
}
