namespace Pdes.Engines.Relaxation;

/// <summary>
/// Each rank's share of an interval, in proportion to its measured speed, so that unlike hosts finish together. All
/// ranks hold the same.
/// </summary>
sealed class Shares(int ranks)
{
    const long Whole = 1 << 16;
    const double MostUnequal = 8;

    readonly long[] weights = [.. Enumerable.Repeat(Whole, ranks)];

    /// <summary>Where a rank's sub-interval starts in an interval; for the rank past the last, its end.</summary>
    public long Start(int rank, long length)
    {
        long before = 0, all = 0;
        for (int other = 0; other < ranks; other++)
        {
            if (other < rank) before += weights[other];
            all += weights[other];
        }

        return (long)(Math.BigMul(length, before) / all);
    }

    /// <summary>
    /// Moves halfway to the speeds of the last first pass, unless some rank could not measure its own.
    /// </summary>
    public void Learn(ReadOnlySpan<PathEnds> paths)
    {
        double mean = 0;
        foreach (PathEnds path in paths)
        {
            if (path.Speed == 0) return;
            mean += (double)path.Speed / ranks;
        }

        for (int rank = 0; rank < ranks; rank++)
        {
            double relativeSpeed = Math.Clamp(paths[rank].Speed / mean, 1 / MostUnequal, MostUnequal);
            weights[rank] = (weights[rank] + (long)(Whole * relativeSpeed)) / 2;
        }
    }
}
