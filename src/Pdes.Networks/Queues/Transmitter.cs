namespace Pdes.Networks.Queues;

readonly record struct Departure(long Time, int Bytes, int Group) : IRanked
{
    public (long, long) Rank => (Time, 0);
}

/// <summary>
/// The sending half of a port. A packet's departure is known once its turn is, so it needs no event. It is only written
/// in a log, which is read when the exact bytes in the port matter.
/// </summary>
struct Transmitter
{
    const int FewestLogged = 8;

    // The packets since the link was last idle. Those before the first have been struck off.
    Slots<Departure> log;
    int first, end;

    // A packet of up to this size that finds up to this backlog is sure to fit, unmarked and with no new peak.
    int quietBytes;
    long quietTicks;

    // Since the start of the run, with all that has been given its turn.
    long packets, busyTicks;
    double byteTicks;
    long mostBytes;

    /// <summary>When the link will have sent all that has been given its turn.</summary>
    public long FreeAt { get; private set; }

    /// <summary>Of the packets in the log. It is exact only just after <see cref="Settle"/>.</summary>
    public long Bytes { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public readonly bool TakesQuietly(int bytes, long now) =>
        FreeAt - now <= quietTicks && bytes <= quietBytes && end < log.Length;

    /// <summary>Call it after <see cref="Settle"/>.</summary>
    public readonly long NextDeparture(ref Context<Packet> sim) => first < end ? log.At(first, ref sim).Time : sim.Now;

    /// <summary>Strikes off what has left, including a packet whose last bit leaves just now.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Settle(ref Context<Packet> sim)
    {
        for (; first < end && log.At(first, ref sim).Time <= sim.Now; first++) Bytes -= log.At(first, ref sim).Bytes;
    }

    /// <summary>Makes room in the log, once it is settled.</summary>
    [MethodImpl(AggressiveInlining)]
    public void PrepareToSend(ref Context<Packet> sim)
    {
        if (end < log.Length) return;
        log = Tidied(log, first, ref sim);
        end -= first;
        first = 0;
    }

    /// <summary>Gives a packet its turn, behind the others. <see cref="FreeAt"/> is then its departure.</summary>
    /// <param name="since">When it came to the port.</param>
    [MethodImpl(AggressiveInlining)]
    public void Send(in Packet packet, long ticks, long since, ref Context<Packet> sim)
    {
        // An idle link starts a new log. That is done with a mask, as no processor could predict it.
        long isBusy = (sim.Now - FreeAt) >> 63;
        FreeAt = sim.Now + ((FreeAt - sim.Now) & isBusy) + ticks;
        first &= (int)isBusy;
        end &= (int)isBusy;
        Bytes = (Bytes & isBusy) + packet.Bytes;
        log.Set(end, new(FreeAt, packet.Bytes, packet.Traffic), ref sim);
        end++;
        packets++;
        busyTicks += ticks;
        byteTicks += (double)packet.Bytes * (FreeAt - since);
    }

    /// <summary>
    /// Notes the exact bytes that the port holds with a new packet, and works out what it can take quietly.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void NoteAdmitted(int bytes, long held, in PortPlan port, int leastPacket)
    {
        mostBytes = Math.Max(mostBytes, held);
        if (!port.StandsAlone || !port.SendsAtOnceWhenIdle || (bytes <= quietBytes && held < mostBytes)) return;
        quietBytes = Math.Max(quietBytes, bytes);

        // The backlog does not show the part of a packet that has been sent, and each one's ticks were rounded.
        long mostFound = Math.Min(port.Rules.Ecn, Math.Min(mostBytes, port.Rules.Buffer.Bytes) - quietBytes);
        double leastTicksPerByte = Math.Max(0, port.TicksPerByte - 0.5 / leastPacket);
        quietTicks = port.SendsAhead ? (long)(Math.Max(0, mostFound - quietBytes) * leastTicksPerByte) : 0;
    }

    /// <summary>For a packet that is dropped after it has waited.</summary>
    public void NoteDiscarded(int bytes, long waited) => byteTicks += (double)bytes * waited;

    /// <summary>Starts a new peak.</summary>
    public void ForgetPeak(long held)
    {
        mostBytes = held;
        quietBytes = 0;
    }

    /// <summary>Once it is settled, enters what it has done up to now, or with a sign of -1 takes that out.</summary>
    /// <param name="waitingByteTicks">What the packets without a turn have waited so far.</param>
    public readonly void Enter(
        int sign, double waitingByteTicks, in PortPlan port, Books books, ref Context<Packet> sim)
    {
        double area = byteTicks + waitingByteTicks;
        for (int index = first; index < end; index++)
        {
            Departure unsent = log.At(index, ref sim);
            area -= (double)unsent.Bytes * (unsent.Time - sim.Now);
            books.CountOwnHops(unsent.Group, -sign, ref sim);
        }

        long sent = packets - (end - first);
        sim.Add(books.All.Hops, sign * sent);
        sim.Add(books.Ports.Packets, port.Index, sign * sent);
        sim.Add(books.Ports.BusyTicks, port.Index, sign * (busyTicks - Math.Max(0, FreeAt - sim.Now)));
        (long low, long high) = Wide.Cut(sign * area / port.TicksPerByte);
        sim.Add(books.Ports.Area.Low, port.Index, low);
        sim.Add(books.Ports.Area.High, port.Index, high);
        if (sign > 0) sim.Raise(books.Ports.MostBytes, port.Index, mostBytes);
    }

    /// <summary>Moves what is left of a full log to its front, and lengthens it if that frees too little.</summary>
    [MethodImpl(NoInlining)]
    static Slots<Departure> Tidied(Slots<Departure> full, int first, ref Context<Packet> sim)
    {
        const int UsualLength = 32;
        Slots<Departure> log = full;
        int left = log.Length - first;
        for (int index = 0; index < left && first > 0; index++) log.Set(index, log.At(first + index, ref sim), ref sim);
        if (4 * left > log.Length || log.Length < UsualLength)
            log.Resize(Math.Max(FewestLogged, 2 * log.Length), ref sim);
        return log;
    }
}
