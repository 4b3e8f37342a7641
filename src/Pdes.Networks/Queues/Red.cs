namespace Pdes.Networks.Queues;

/// <summary>Floyd and Jacobson's random early detection, with the queue measured in bytes.</summary>
struct Red
{
    double mean;

    // The arrivals since the last one that was picked, or since the mean came between the thresholds.
    int spared;

    // Up to this time, the idle link has been allowed for.
    long agedAt;

    /// <summary>Whether to mark or drop the packet that has just come.</summary>
    /// <param name="idleSince">When the link last had anything to send.</param>
    /// <param name="ticksPerPacket">For an idle time, the mean falls as if it had seen so many empty queues.</param>
    public bool Picks(
        RedRules rules, in PortStatus port, long idleSince, double ticksPerPacket, ref Context<Packet> sim)
    {
        if (port.Bytes > 0) mean += rules.Weight * (port.Bytes - mean);
        else mean *= Power(1 - rules.Weight, (long)((sim.Now - Math.Max(idleSince, agedAt)) / ticksPerPacket));
        agedAt = sim.Now;

        long min = rules.MinFor(port.LargestPacket);
        long max = rules.MaxFor(port.LargestPacket);
        if (mean < min || mean >= max)
        {
            spared = 0;
            return mean >= max;
        }

        // The chance rises with each packet that is spared, which spreads the drops evenly.
        double chance = rules.Probability * (mean - min) / (max - min);
        bool picks = sim.Random.NextDouble() * (1 - spared * chance) < chance;
        spared = picks ? 0 : spared + 1;
        return picks;
    }

    /// <summary>By squaring, as Math.Pow may differ between hosts.</summary>
    static double Power(double factor, long exponent)
    {
        double product = 1;
        for (; exponent > 0; exponent >>= 1)
        {
            if ((exponent & 1) == 1) product *= factor;
            factor *= factor;
        }

        return product;
    }
}
