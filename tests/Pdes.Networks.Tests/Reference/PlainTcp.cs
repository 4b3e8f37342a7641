using static Pdes.Networks.Tests.Reference.RandomNetwork;

namespace Pdes.Networks.Tests.Reference;

/// <summary>Both ends of a flow. It keeps sets, and works out the pipe and the losses afresh each time.</summary>
sealed class PlainTcp(int index, PlainNetwork network)
{
    readonly TrafficSpec spec = network.Spec.Traffic[index];
    readonly HashSet<long> received = [], selected = [], resent = [];
    readonly PlainTimer timer = new(network);
    double window = network.Spec.InitialWindow, threshold = double.PositiveInfinity;
    long acked, sent, givenUpBelow, recoveryPoint, recoveringSince;
    bool isOpen, isRecovering, hasTimedOut, isReceiving;

    // Of DCTCP.
    double alpha = 1;
    long ackedInRound, markedInRound, roundEnd, cutAt;

    long Segments => (spec.Bytes + Mss - 1) / Mss;

    IEnumerable<long> Missing => Range(acked, sent).Where(segment => !selected.Contains(segment));

    int Pipe => Missing.Count(segment => !IsLost(segment) || resent.Contains(segment));

    public void Open()
    {
        timer.Start(OnTimeout);
        Send("syn", 0, Header, _ =>
        {
            isReceiving = true;
            Answer("syn_ack", 0, OnSynAck);
        });
    }

    static IEnumerable<long> Range(long from, long end) => Enumerable.Range(0, (int)(end - from)).Select(n => from + n);

    bool IsLost(long segment) => segment < givenUpBelow || selected.Count(later => later > segment) >= 3;

    void Send(string kind, long number, long bytes, Action<PlainPacket> onArrival) =>
        network.Reach(spec.From, new(index, spec.From, spec.To, kind, number, bytes, network.Now)
        {
            CanBeMarked = kind == "data" && spec.Transport == "dctcp",
            OnArrival = onArrival,
        });

    void Answer(string kind, long number, Action onArrival) => network.Reach(
        spec.To, new(index, spec.To, spec.From, kind, number, Header, network.Now) { OnArrival = _ => onArrival() });

    void OnSynAck()
    {
        if (isOpen) return;
        if (!hasTimedOut) timer.Measure(network.Now - spec.Start);
        timer.Stop();
        isOpen = true;
        hasTimedOut = false;
        SendAllowed();
    }

    void SendAllowed()
    {
        while (Pipe + 1 <= window)
        {
            long next = Missing.Where(segment => IsLost(segment) && !resent.Contains(segment)).Append(sent).First();
            if (next == Segments) return;
            SendSegment(next);
        }
    }

    void SendSegment(long segment)
    {
        bool isResent = segment < sent;
        if (isResent) resent.Add(segment);
        else sent++;
        if (!timer.IsRunning) timer.Start(OnTimeout);
        Send("data", segment, Header + Math.Min(Mss, spec.Bytes - segment * Mss), data => OnData(data, isResent));
    }

    void OnData(PlainPacket data, bool isResent)
    {
        if (!isReceiving) return;
        bool isNew = received.Add(data.Number);
        long cumulative = Range(0, Segments + 1).First(segment => !received.Contains(segment));
        if (isNew && cumulative == Segments) network.CompletionTimes[index] = network.Now - spec.Start;
        long[] block =
        [
            .. Range(0, data.Number).Reverse().TakeWhile(received.Contains),
            .. Range(data.Number, Segments).TakeWhile(received.Contains),
        ];
        Answer("ack", data.Number, () => OnAck(cumulative, block, data, isResent, isNew));
    }

    void OnAck(long cumulative, long[] block, PlainPacket data, bool answersResent, bool answersNew)
    {
        if (acked == Segments) return;
        long progress = Math.Max(0, cumulative - acked);
        acked += progress;
        selected.UnionWith(block);
        if (progress > 0)
        {
            hasTimedOut = false;
            if (answersNew) timer.Measure(network.Now - data.Created);
            if (acked < sent) timer.Start(OnTimeout);
            else timer.Stop();
        }

        bool wasRecovering = isRecovering;
        isRecovering &= acked < recoveryPoint;
        bool answersRepair = answersResent && data.Created >= recoveringSince;
        if (isRecovering && progress > 0 && answersRepair) givenUpBelow = Math.Max(givenUpBelow, acked + 1);
        bool findsLoss = acked >= recoveryPoint && acked < sent && IsLost(acked);
        Adjust(progress, data.IsMarked, isFrozen: wasRecovering || findsLoss);
        if (findsLoss) Recover();
        if (acked == Segments) Close();
        else SendAllowed();
    }

    void Adjust(long progress, bool isMarked, bool isFrozen)
    {
        ackedInRound += progress;
        if (isMarked) markedInRound += progress;
        if (acked > roundEnd)
        {
            alpha += ((double)markedInRound / ackedInRound - alpha) / 16;
            (ackedInRound, markedInRound, roundEnd) = (0, 0, sent);
        }

        if (isFrozen) return;
        if (!isMarked) window += window < threshold ? Math.Min(1, progress) : progress / window;
        if (!isMarked || acked <= cutAt) return;
        threshold = Math.Max(2, window * (1 - alpha / 2));
        window = Math.Min(window, threshold);
        cutAt = sent;
    }

    void Halve()
    {
        threshold = Math.Max(2, Math.Min(sent - acked, window) / 2);
        cutAt = sent;
    }

    void Recover()
    {
        Halve();
        window = threshold;
        isRecovering = true;
        recoveryPoint = sent;
        recoveringSince = network.Now;
        long first = Missing.Where(segment => IsLost(segment) && !resent.Contains(segment)).Append(sent).First();
        if (first == sent) return;
        timer.Start(OnTimeout);
        SendSegment(first);
    }

    void OnTimeout()
    {
        if (isOpen && !hasTimedOut) Halve();
        window = 1;
        hasTimedOut = true;
        isRecovering = false;
        givenUpBelow = recoveryPoint = sent;
        resent.Clear();
        if (isOpen) SendAllowed();
        else Open();
    }

    /// <summary>The receiver hears of it as fast as any packet could tell it.</summary>
    void Close()
    {
        long ticks = network.Path(spec.From, spec.To).Sum(port => port.Delay + network.LeastPacket * port.NsPerByte);
        network.At(network.Now + ticks, () => isReceiving = false);
    }
}

/// <summary>RFC 6298, with an event for every start.</summary>
sealed class PlainTimer(PlainNetwork network)
{
    double? smoothed;
    double variation;
    long timeout = InitialRto;
    object? running;

    public bool IsRunning => running is not null;

    public void Measure(long roundTrip)
    {
        variation = smoothed is { } mean ? variation + (Math.Abs(mean - roundTrip) - variation) / 4 : roundTrip / 2.0;
        smoothed = smoothed + (roundTrip - smoothed) / 8 ?? roundTrip;
        timeout = Math.Max(MinRto, (long)(smoothed + Math.Max(smoothed.Value / 4, 4 * variation)));
    }

    public void Stop() => running = null;

    public void Start(Action onTimeout)
    {
        object own = running = new();
        network.At(network.Now + timeout, Expire, rank: 1);

        void Expire()
        {
            if (running != own) return;
            running = null;
            timeout *= 2;
            onTimeout();
        }
    }
}
