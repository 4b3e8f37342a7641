namespace Pdes.Networks.Tcp;

enum Phase : byte
{
    Opening,
    Open,
    FastRecovery,
    AfterTimeout,
}

/// <summary>The sending end of one flow. It decides what may be sent, and leaves the sending to its node.</summary>
struct Sender<TControl>(Flow flow, TControl control, TcpRules rules) where TControl : unmanaged, ICongestionControl
{
    const double LeastThreshold = 2;

    public Flow Flow = flow;

    /// <summary>Whether it waits for room at its own port.</summary>
    public bool IsHeldBack;

    CongestionWindow window = new(rules.InitialWindow, double.PositiveInfinity);
    Scoreboard board;
    RetransmitTimer timer = new(rules.InitialRto);
    Phase phase;

    // The first segment that has never been sent, and what that was when the last recovery began.
    long sent, recoveryPoint;
    long recoveringSince;

    // The first segment of a recovery is sent whatever the window says.
    bool owesFastRetransmit;

    // A second time-out for one segment does not lower the threshold again.
    bool hasTimedOutSinceProgress;

    public readonly bool IsOpening => phase == Phase.Opening;

    public readonly long Acked => board.Acked;

    public bool UsesEcn => control.UsesEcn;

    /// <summary>The segment to send next; null if the window or the data has run out.</summary>
    [MethodImpl(AggressiveInlining)]
    public long? NextSegment(TcpRules rules, ref Context<Packet> sim)
    {
        bool hasRoom = board.Pipe(sent) + 1 <= window.Size;
        if ((hasRoom || owesFastRetransmit) && board.NextOwed(ref sim) is { } lost) return lost;
        return hasRoom && sent < Flow.Segments && sent - board.Acked < rules.MaxWindow ? sent : null;
    }

    /// <summary>Returns whether the segment had been sent before.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool NoteSent(long segment, TcpRules rules, ref Context<Packet> sim)
    {
        bool isResent = segment < sent;
        if (isResent) board.NoteResent();
        else sent++;
        if (!timer.IsRunning || (isResent && owesFastRetransmit)) timer.Restart(Flow.Id, rules, ref sim);
        owesFastRetransmit = false;
        return isResent;
    }

    public void NoteSynSent(TcpRules rules, ref Context<Packet> sim) => timer.Restart(Flow.Id, rules, ref sim);

    public void OnSynAck(in Packet packet, TcpRules rules, ref Context<Packet> sim)
    {
        // By Karn's rule, the answer to a SYN that was sent twice gives no round trip.
        if (Flow.Timeouts == 0) timer.Measure(sim.Now - Flow.Start, rules);
        timer.Stop();
        phase = Phase.Open;
        hasTimedOutSinceProgress = false;
        if (!Flow.IsUnlimited) Flow.EmptyNetworkTicks = EmptyNetwork.TicksOf(Flow, packet.Cargo.Survey, rules);
    }

    [MethodImpl(AggressiveInlining)]
    public void OnAck(in Packet ack, TcpRules rules, ref Context<Packet> sim)
    {
        Receipt receipt = ack.Cargo.Receipt;
        long newlyAcked = board.Acknowledge(Flow.Widen(receipt.Cumulative, board.Acked), ref sim);
        long answered = Flow.Widen(ack.Number, board.Acked);
        if (answered > board.Acked) board.Select(answered, receipt, ref sim);
        if (newlyAcked > 0)
        {
            hasTimedOutSinceProgress = false;
            if (!ack.Has(Marks.Duplicate)) timer.Measure(sim.Now - receipt.Time, rules);
            if (board.Acked < sent) timer.Restart(Flow.Id, rules, ref sim);
            else timer.Stop();
        }

        bool wasRecovering = phase == Phase.FastRecovery;
        if (board.Acked >= recoveryPoint) phase = Phase.Open;

        // RFC 6582's partial acknowledgement: what was sent before this segment's second copy, and is missing, is lost.
        bool answersRepair = ack.Has(Marks.Resent) && receipt.Time >= recoveringSince;
        if (phase == Phase.FastRecovery && newlyAcked > 0 && answersRepair)
            board.GiveUpBelow(board.Acked + 1, ref sim);
        bool beginsRecovery = phase == Phase.Open && board.HasLoss;
        TellControl(newlyAcked, ack.Has(Marks.Congested), wasRecovering || beginsRecovery, rules, sim.Now);
        if (beginsRecovery) BeginFastRecovery(ref sim);
    }

    /// <summary>Takes an event of its timer, and returns whether the time was up.</summary>
    public bool OnTimer(TcpRules rules, ref Context<Packet> sim)
    {
        if (!timer.HasExpired(Flow.Id, ref sim)) return false;
        Flow.Timeouts++;
        if (!IsOpening)
        {
            if (!hasTimedOutSinceProgress) LowerThreshold(isTimeout: true);
            board.GiveUpOnAll(sent, ref sim);
            phase = Phase.AfterTimeout;
            recoveryPoint = sent;
        }

        window.Size = 1;
        hasTimedOutSinceProgress = true;
        timer.BackOff(rules);
        timer.Stop();
        return true;
    }

    static void ThrowNoWindow() =>
        throw new InvalidOperationException("its congestion control gave a window that is not a number");

    [MethodImpl(AggressiveInlining)]
    void TellControl(long newlyAcked, bool isMarked, bool isRecovering, TcpRules rules, long now)
    {
        // A window that is not the limit has not been tried, and must not grow.
        double most = IsHeldBack ? window.Size : rules.MaxWindow;
        control.OnAck(ref window, new()
        {
            Segments = newlyAcked,
            Acked = board.Acked,
            Sent = sent,
            IsMarked = isMarked,
            IsRecovering = isRecovering,
            Now = now * rules.Tick,
            Rtt = timer.Latest * rules.Tick,
            SmoothedRtt = timer.Smoothed * rules.Tick,
        });
        if (double.IsNaN(window.Size)) ThrowNoWindow();
        window.Size = double.MaxNative(1, double.MinNative(window.Size, most));
    }

    void BeginFastRecovery(ref Context<Packet> sim)
    {
        LowerThreshold(isTimeout: false);
        window.Size = window.Threshold;
        phase = Phase.FastRecovery;
        recoveryPoint = sent;
        recoveringSince = sim.Now;

        // The last recovery may already have sent it again.
        owesFastRetransmit = board.NextOwed(ref sim) is not null;
    }

    void LowerThreshold(bool isTimeout)
    {
        double flightSize = Math.Min(sent - board.Acked, window.Size);
        var loss = new Loss { FlightSize = flightSize, Sent = sent, IsTimeout = isTimeout };
        double threshold = control.OnLoss(window, loss);
        if (double.IsNaN(threshold)) ThrowNoWindow();
        window.Threshold = Math.Max(LeastThreshold, threshold);
    }
}
