namespace Pdes.Networks.Sources;

/// <summary>
/// Where a stream stands that has bursts, a trace or a policer. It starts on, and a gap that a pause cuts goes on
/// in the next on period.
/// </summary>
struct StreamState
{
    long periodEnd, nextPacket;
    double tokens;
    long tokensAt;

    public StreamState(PacketStream stream, long start, ref RandomStream random)
    {
        StreamGroup group = stream.Group;
        IsOn = true;
        PeriodStart = start;
        periodEnd = group.Bursts is var (on, _) ? start + random.Sample(on) : long.MaxValue;
        tokens = group.Police?.Burst ?? 0;
        if (group.Fit is { } fit) (Row, nextPacket) = fit.First(ref random);
        else nextPacket = group.Trace?.TicksOf(0) ?? random.Sample(stream.Gap!);
        nextPacket += start;
    }

    public bool IsOn { get; private set; }

    /// <summary>That of a fitted stream's next packet.</summary>
    [field: Added]
    public int Row { get; private set; }

    public long PeriodStart { get; private set; }

    public long Sent { get; private set; }

    /// <summary>A packet at the very end of an on period still belongs to it.</summary>
    public readonly bool SendsNext => IsOn && nextPacket <= periodEnd;

    public readonly long Due => SendsNext ? nextPacket : periodEnd;

    [MethodImpl(AggressiveInlining)]
    public void MoveOn(PacketStream stream, ref RandomStream random)
    {
        Sent++;
        if (stream.Group.Trace is not { } trace)
        {
            nextPacket += random.Sample(stream.Gap!);
        }
        else if (trace.Fit is { } fit)
        {
            Row = fit.Next(Row, ref random);
            nextPacket += fit.GapOf(Row);
        }
        else
        {
            nextPacket = Sent < trace.Count ? PeriodStart + trace.TicksOf(Sent) : TimeScale.MaxTicks;
        }
    }

    /// <summary>Draws a fitted stream's next packet again, given that it has not come yet.</summary>
    public void RedrawRow(FittedSource fit, long now, ref RandomStream random)
    {
        long last = nextPacket - fit.GapOf(Row);
        Row = fit.Redraw(Row, now - last, ref random);
        nextPacket = last + fit.GapOf(Row);
    }

    [MethodImpl(AggressiveInlining)]
    public void ChangePeriod((Duration On, Duration Off) bursts, ref RandomStream random)
    {
        IsOn = !IsOn;
        if (IsOn) nextPacket += periodEnd - PeriodStart;
        PeriodStart = periodEnd;
        periodEnd += random.Sample(IsOn ? bursts.On : bursts.Off);
    }

    /// <summary>Draws the end of the period again, given how long it has lasted.</summary>
    public void RedrawPeriod(Duration period, long now, ref RandomStream random)
    {
        if (now >= PeriodStart && now < periodEnd)
            periodEnd = PeriodStart + random.SampleBeyond(period, now - PeriodStart);
    }

    /// <summary>Takes a packet's bytes from the token bucket; false if it holds too few.</summary>
    public bool TryPay(int bytes, Policer policer, long now, TimeScale time)
    {
        // Rounding must not drop a packet of a stream that keeps exactly to the rate.
        const double Slack = 1 + 1e-6;
        tokens = Math.Min(policer.Burst, tokens + (now - tokensAt) * time.Tick * policer.Rate / 8);
        tokensAt = now;
        if (tokens * Slack < bytes) return false;
        tokens = Math.Max(0, tokens - bytes);
        return true;
    }
}
