namespace Pdes.Networks.Tcp;

/// <summary>
/// What a sender knows of its segments, after RFC 6675. Its counts are kept as it goes, so that no acknowledgement has
/// to look through the window.
/// </summary>
struct Scoreboard
{
    /// <summary>A segment is lost once so many later ones have arrived.</summary>
    const int DuplicateThreshold = 3;

    Arrivals arrived;

    // A missing segment below the first of these is lost, and one below the second has also been sent again.
    long lostBelow, resentBelow;

    // The segments that have arrived out of order; those of them from lostBelow on; and the lost ones still to send.
    long selected, selectedAhead, owed;

    /// <summary>All segments before this have arrived.</summary>
    public long Acked { get; private set; }

    /// <summary>Whether the first missing segment counts as lost.</summary>
    public readonly bool HasLoss => lostBelow > Acked;

    /// <summary>The segments that are taken to be in the network, of so many that have been sent.</summary>
    public readonly long Pipe(long sent) => sent - Acked - selected - owed;

    /// <summary>The first lost segment that has not been sent again; null if there is none.</summary>
    [MethodImpl(AggressiveInlining)]
    public long? NextOwed(ref Context<Packet> sim)
    {
        if (owed == 0) return null;
        while (HasArrived(resentBelow, ref sim)) resentBelow++;
        return resentBelow;
    }

    /// <summary>The segment that <see cref="NextOwed"/> has just given has been sent.</summary>
    public void NoteResent()
    {
        resentBelow++;
        owed--;
    }

    /// <summary>Returns by how many segments <see cref="Acked"/> grows.</summary>
    [MethodImpl(AggressiveInlining)]
    public long Acknowledge(long cumulative, ref Context<Packet> sim)
    {
        long before = Acked;
        if (cumulative <= before) return 0;
        while (Acked < cumulative && (!arrived.IsEmpty || HasLoss)) StrikeFirst(ref sim);
        Acked = cumulative;
        lostBelow = Math.Max(lostBelow, cumulative);
        resentBelow = Math.Max(resentBelow, cumulative);
        return cumulative - before;
    }

    /// <summary>
    /// Takes the SACK block around a segment. It holds other news only if acknowledgements were lost.
    /// </summary>
    public void Select(long segment, in Receipt receipt, ref Context<Packet> sim)
    {
        int place = (int)(segment - Acked);
        (int First, int Last) known = NoteArrived(place, ref sim);
        while (known.First > Math.Max(1, place - receipt.Before)) known = NoteArrived(known.First - 1, ref sim);
        while (known.Last < place + receipt.After) known = NoteArrived(known.Last + 1, ref sim);
        while (selectedAhead >= DuplicateThreshold) GiveUpOnNext(ref sim);
    }

    public void GiveUpBelow(long end, ref Context<Packet> sim)
    {
        while (lostBelow < end) GiveUpOnNext(ref sim);
    }

    /// <summary>After a time-out, even what has been sent again is lost.</summary>
    public void GiveUpOnAll(long sent, ref Context<Packet> sim)
    {
        lostBelow = Acked;
        resentBelow = Acked;
        selectedAhead = selected;
        owed = 0;
        GiveUpBelow(sent, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    readonly bool HasArrived(long segment, ref Context<Packet> sim) => arrived.Contains(segment - Acked, ref sim);

    (int First, int Last) NoteArrived(int place, ref Context<Packet> sim)
    {
        if (!arrived.Contains(place, ref sim))
        {
            selected++;
            if (Acked + place >= lostBelow) selectedAhead++;
            else if (Acked + place >= resentBelow) owed--;
        }

        return arrived.Add(place, ref sim);
    }

    void GiveUpOnNext(ref Context<Packet> sim)
    {
        if (HasArrived(lostBelow, ref sim)) selectedAhead--;
        else owed++;
        lostBelow++;
    }

    void StrikeFirst(ref Context<Packet> sim)
    {
        bool wasSelected = arrived.MoveOn(ref sim);
        if (wasSelected) selected--;
        if (wasSelected && Acked >= lostBelow) selectedAhead--;
        if (!wasSelected && Acked >= resentBelow && Acked < lostBelow) owed--;
        Acked++;
    }
}
