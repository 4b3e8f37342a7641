namespace Pdes.Networks.Controls;

/// <summary>
/// Data Center TCP, after RFC 8257: it cuts its window in proportion to the share of marked segments.
/// </summary>
struct Dctcp() : ICongestionControl
{
    const double Gain = 1.0 / 16, LeastWindow = 2;

    double alpha = 1;
    long acked, marked;

    // What had been sent when the present round began, and when the window was last cut.
    long roundEnd, cutAt;

    public readonly bool UsesEcn => true;

    [MethodImpl(AggressiveInlining)]
    public void OnAck(ref CongestionWindow window, in Acknowledgement ack)
    {
        acked += ack.Segments;
        if (ack.IsMarked) marked += ack.Segments;
        if (ack.Acked > roundEnd)
        {
            alpha += Gain * ((double)marked / acked - alpha);
            acked = 0;
            marked = 0;
            roundEnd = ack.Sent;
        }

        if (!ack.IsMarked)
        {
            window.GrowAsReno(ack);
        }
        else if (ack.Acked > cutAt && !ack.IsRecovering)
        {
            window.Threshold = Math.Max(LeastWindow, window.Size * (1 - alpha / 2));
            window.Size = Math.Min(window.Size, window.Threshold);
            cutAt = ack.Sent;
        }
    }

    public double OnLoss(in CongestionWindow window, in Loss loss)
    {
        cutAt = loss.Sent;
        return loss.FlightSize / 2;
    }
}
