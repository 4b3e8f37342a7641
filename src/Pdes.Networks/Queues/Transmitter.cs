namespace Pdes.Networks.Queues;

readonly record struct Departure(long Time, int Bytes, int Group) : IRanked
{
    public (long, long) Rank => (Time, 0);
}

/// <summary>
/// The sending half of a port. A packet's departure is known once its turn is, so it needs no event: it is struck off
/// when the next packet comes.
/// </summary>
struct Transmitter
{
    Line<Departure> departures;

    // Since the start of the run, with all that has been given its turn.
    long packets, busyTicks;
    double byteTicks;

    /// <summary>When the link will have sent all that has been given its turn.</summary>
    public long FreeAt { get; private set; }

    /// <summary>All that the port holds, with any packets that still wait for their turn.</summary>
    public long Bytes { get; private set; }

    public long MostBytes { get; private set; }

    public readonly long NextDeparture(ref Context<Packet> sim) =>
        departures.Count > 0 ? departures.At(0, ref sim).Time : sim.Now;

    /// <summary>Strikes off what has left, including a packet whose last bit leaves just now.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Settle(ref Context<Packet> sim)
    {
        while (departures.Count > 0 && departures.At(0, ref sim).Time <= sim.Now)
            Bytes -= departures.TakeFirst(ref sim).Bytes;
    }

    [MethodImpl(AggressiveInlining)]
    public void Admit(int bytes)
    {
        Bytes += bytes;

        // A mask in place of Math.Max, which would be a branch.
        MostBytes -= (MostBytes - Bytes) & ((MostBytes - Bytes) >> 63);
    }

    /// <summary>Gives an admitted packet its turn, behind the others. <see cref="FreeAt"/> is then its departure.</summary>
    /// <param name="since">When it was admitted.</param>
    [MethodImpl(AggressiveInlining)]
    public void Send(in Packet packet, long ticks, long since, ref Context<Packet> sim)
    {
        long wait = FreeAt - sim.Now;
        FreeAt = sim.Now + (wait & ~(wait >> 63)) + ticks;
        departures.Add(new(FreeAt, packet.Bytes, packet.Traffic), ref sim);
        packets++;
        busyTicks += ticks;
        byteTicks += (double)packet.Bytes * (FreeAt - since);
    }

    /// <summary>For an admitted packet that is dropped after it has waited.</summary>
    public void Discard(int bytes, long waited)
    {
        Bytes -= bytes;
        byteTicks += (double)bytes * waited;
    }

    /// <summary>Enters what it has done up to now, or with a sign of -1 takes that out and starts a new peak.</summary>
    /// <param name="waitingByteTicks">What the packets without a turn have waited so far.</param>
    public void Enter(int sign, double waitingByteTicks, in PortPlan port, Books books, ref Context<Packet> sim)
    {
        Settle(ref sim);
        double area = byteTicks + waitingByteTicks;
        for (int index = 0; index < departures.Count; index++)
        {
            Departure unsent = departures.At(index, ref sim);
            area -= (double)unsent.Bytes * (unsent.Time - sim.Now);
            books.CountOwnHops(unsent.Group, -sign, ref sim);
        }

        long sent = packets - departures.Count;
        sim.Add(books.All.Hops, sign * sent);
        sim.Add(books.Ports.Packets, port.Index, sign * sent);
        sim.Add(books.Ports.BusyTicks, port.Index, sign * (busyTicks - Math.Max(0, FreeAt - sim.Now)));
        books.Ports.Area.Add(port.Index, sign * area / port.TicksPerByte, ref sim);
        if (sign < 0) MostBytes = Bytes;
        else sim.Raise(books.Ports.MostBytes, port.Index, MostBytes);
    }
}
