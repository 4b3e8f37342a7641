using Pdes.Networks;

/// <summary>After TCP Vegas: it tells from the round trip how many of its segments wait, and aims at a few.</summary>
struct Vegas(double wanted) : ICongestionControl
{
    double leastRtt = double.PositiveInfinity;
    long roundEnd;

    public readonly bool UsesEcn => false;

    public void OnAck(ref CongestionWindow window, in Acknowledgement ack)
    {
        if (ack.Segments == 0 || ack.IsRecovering) return;
        leastRtt = Math.Min(leastRtt, ack.Rtt);
        double queued = window.Size * (1 - leastRtt / ack.Rtt);
        if (queued > wanted) window.Threshold = Math.Min(window.Threshold, window.Size - 1);
        if (window.Size < window.Threshold)
        {
            window.GrowAsReno(ack);
        }
        else if (ack.Acked > roundEnd)
        {
            window.Size += queued < wanted ? 1 : -1;
            roundEnd = ack.Sent;
        }
    }

    public readonly double OnLoss(in CongestionWindow window, in Loss loss) => loss.FlightSize / 2;
}
