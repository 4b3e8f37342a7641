namespace Pdes.Networks.Controls;

/// <summary>
/// CUBIC, after RFC 9438: after a loss its window follows a cubic of time, which is level at the last peak.
/// </summary>
struct Cubic : ICongestionControl
{
    const double C = 0.4, Beta = 0.7, MostGrowthInRound = 1.5;

    // With this step a round trip, a flow that cuts to Beta gets what Reno does.
    const double RenoFriendlyStep = 3 * (1 - Beta) / (1 + Beta);

    double peak, sizeBeforeCut;

    // Of the present stage of congestion avoidance; null before its first acknowledgement.
    double? epochStart;
    double timeToPeak, renoEstimate;

    public readonly bool UsesEcn => false;

    public void OnAck(ref CongestionWindow window, in Acknowledgement ack)
    {
        if (ack.IsRecovering || window.Size < window.Threshold)
        {
            window.GrowAsReno(ack);
            return;
        }

        double age = ack.Now - (epochStart ?? BeginEpoch(window.Size, ack.Now));
        renoEstimate += (renoEstimate < sizeBeforeCut ? RenoFriendlyStep : 1) * ack.Segments / window.Size;
        if (SizeAt(age) < renoEstimate)
        {
            window.Size = Math.Max(window.Size, renoEstimate);
            return;
        }

        double target = Math.Clamp(SizeAt(age + ack.SmoothedRtt), window.Size, MostGrowthInRound * window.Size);
        window.Size += (target - window.Size) * ack.Segments / window.Size;
    }

    public double OnLoss(in CongestionWindow window, in Loss loss)
    {
        // A flow that has not got back to its peak makes room for newer ones. After a time-out it knows no peak.
        peak = window.Size < peak ? window.Size * (1 + Beta) / 2 : window.Size;
        if (loss.IsTimeout) peak = 0;
        sizeBeforeCut = window.Size;
        epochStart = null;
        return Beta * loss.FlightSize;
    }

    /// <summary>By Newton's method from above, as Math.Cbrt may differ between hosts.</summary>
    static double CubeRoot(double value)
    {
        double root = Math.Max(1, value);
        while (value > 0)
        {
            double better = (2 * root + value / (root * root)) / 3;
            if (better >= root) return root;
            root = better;
        }

        return 0;
    }

    double BeginEpoch(double size, double now)
    {
        peak = Math.Max(peak, size);
        timeToPeak = CubeRoot((peak - size) / C);
        renoEstimate = size;
        epochStart = now;
        return now;
    }

    readonly double SizeAt(double age)
    {
        double fromPeak = age - timeToPeak;
        return peak + C * fromPeak * fromPeak * fromPeak;
    }
}
