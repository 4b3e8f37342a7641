namespace Pdes.Networks.Tcp;

/// <summary>
/// The timer of RFC 6298, in ticks. Each acknowledgement moves its deadline and not its event, which when it comes
/// looks at whether it is too early.
/// </summary>
struct RetransmitTimer(long initial)
{
    const long Never = long.MaxValue;

    double variation;
    long timeout = initial;
    long deadline = Never, remindsAt = Never;

    public double Smoothed { get; private set; }

    public long Latest { get; private set; }

    public readonly bool IsRunning => deadline != Never;

    [MethodImpl(AggressiveInlining)]
    public void Measure(long roundTrip, TcpRules rules)
    {
        bool isFirst = Smoothed == 0;
        variation = isFirst ? roundTrip / 2.0 : variation + (Math.Abs(Smoothed - roundTrip) - variation) / 4;
        Smoothed = isFirst ? roundTrip : Smoothed + (roundTrip - Smoothed) / 8;
        Latest = roundTrip;

        // Where the RFC has its clock's step. With none, a steady path would time out before it could recover.
        double margin = double.MaxNative(Smoothed / 4, 4 * variation);
        timeout = Math.Clamp(double.ConvertToIntegerNative<long>(Smoothed + margin), rules.MinRto, rules.MaxRto);
    }

    public void BackOff(TcpRules rules) => timeout = Math.Min(2 * timeout, rules.MaxRto);

    public void Stop() => deadline = Never;

    [MethodImpl(AggressiveInlining)]
    public void Restart(uint flow, TcpRules rules, ref Context<Packet> sim)
    {
        deadline = sim.Now + timeout;

        // Before the first measurement, an event at the long deadline would lie about for long after a short flow.
        if (deadline < remindsAt) Remind(Smoothed == 0 ? rules.MinRto : timeout, flow, ref sim);
    }

    /// <summary>Takes one of its events, and says whether the time is up.</summary>
    public bool HasExpired(uint flow, ref Context<Packet> sim)
    {
        if (sim.Now != remindsAt) return false;
        remindsAt = Never;
        if (IsRunning && sim.Now < deadline) Remind(deadline - sim.Now, flow, ref sim);
        return sim.Now >= deadline;
    }

    /// <summary>An acknowledgement at the same instant comes first.</summary>
    [MethodImpl(NoInlining)]
    void Remind(long after, uint flow, ref Context<Packet> sim)
    {
        remindsAt = sim.Now + after;
        sim.Send(sim.Self, after, Packet.Reminder(PacketKind.Timeout, subject: 0, flow), priority: 1);
    }
}
