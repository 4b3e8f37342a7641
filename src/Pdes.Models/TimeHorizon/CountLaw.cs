namespace Pdes.Models.TimeHorizon;

/// <summary>A Poisson or geometric count, drawn from 32 random bits by inverting its table.</summary>
sealed class CountLaw
{
    const int GuideBits = 12;

    readonly ulong[] bounds;

    // The count for each range of leading bits, or -1 for the few ranges that hold more than one.
    readonly short[] guide = new short[1 << GuideBits];

    public CountLaw(bool isPoisson, double mean)
    {
        bounds = BoundsOf(Weights(isPoisson, mean));
        for (uint range = 0; range < guide.Length; range++)
        {
            uint first = range << (32 - GuideBits);
            uint last = first + ((1 << (32 - GuideBits)) - 1);
            guide[range] = (short)(Search(first) == Search(last) ? Search(first) : -1);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public int Draw(uint bits)
    {
        int count = guide[bits >> (32 - GuideBits)];
        return count >= 0 ? count : Search(bits);
    }

    /// <summary>Relative weights need no exponential, whose last bit could differ between hosts.</summary>
    static List<double> Weights(bool isPoisson, double mean)
    {
        List<double> weights = [1];
        double sum = 1;
        while (weights[^1] > 1e-13 * sum || weights.Count < mean)
        {
            double next = weights[^1] * mean / (isPoisson ? weights.Count : 1 + mean);
            weights.Add(next);
            sum += next;
        }

        return weights;
    }

    static ulong[] BoundsOf(List<double> weights)
    {
        ulong[] bounds = new ulong[weights.Count];
        double total = weights.Sum();
        double below = 0;
        for (int count = 0; count < bounds.Length; count++)
        {
            below += weights[count];
            bounds[count] = (ulong)Math.Round(below / total * (1L << 32));
        }

        bounds[^1] = 1L << 32;
        return bounds;
    }

    int Search(uint bits)
    {
        int count = 0;
        while (bits >= bounds[count]) count++;
        return count;
    }
}
