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
        // Relative weights need no exponential, whose last bit could differ between hosts.
        List<double> weights = [1];
        for (double sum = 1; weights[^1] > 1e-13 * sum || weights.Count < mean; sum += weights[^1]) weights.Add(weights[^1] * mean / (isPoisson ? weights.Count : 1 + mean));
        double total = weights.Sum(), below = 0;
        bounds = [.. weights.Select(weight => (ulong)Math.Round((below += weight) / total * (1L << 32)))];
        bounds[^1] = 1L << 32;
        for (uint range = 0; range < guide.Length; range++)
        {
            uint first = range << (32 - GuideBits);
            guide[range] = (short)(Search(first) == Search(first + ((1 << (32 - GuideBits)) - 1)) ? Search(first) : -1);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public int Draw(uint bits) => guide[bits >> (32 - GuideBits)] is >= 0 and var count ? count : Search(bits);

    int Search(uint bits)
    {
        int count = 0;
        while (bits >= bounds[count]) count++;
        return count;
    }
}
