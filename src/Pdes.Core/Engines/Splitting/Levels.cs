namespace Pdes.Engines.Splitting;

/// <summary>The importances at which paths are split in two. At level l a path counts for 2^-l of one.</summary>
sealed class Levels
{
    /// <summary>Sums are kept as whole numbers of the least weight, and must fit 128 bits.</summary>
    public const int Most = 64;

    // A path keeps its level until it is so many levels lower. Otherwise most copies would die at once.
    const int Slack = 2;

    readonly double[] rises;
    readonly double[] falls;

    /// <param name="thresholds">Of levels 1 and up. Several may be the same.</param>
    public Levels(double[] thresholds)
    {
        Thresholds = thresholds;
        rises = [.. thresholds, double.PositiveInfinity];
        falls = new double[thresholds.Length + 1];
        falls[0] = double.NegativeInfinity;
        for (int level = 1; level < falls.Length; level++) falls[level] = thresholds[Math.Max(0, level - 1 - Slack)];
    }

    public static Levels None { get; } = new([]);

    public double[] Thresholds { get; }

    public int Top => Thresholds.Length;

    [MethodImpl(AggressiveInlining)]
    public bool Rises(int level, double importance) => importance >= rises[level];

    [MethodImpl(AggressiveInlining)]
    public bool Falls(int level, double importance) => importance < falls[level];

    /// <summary>The level of a path that has just risen to this importance.</summary>
    public int At(double importance)
    {
        int level = 0;
        while (Rises(level, importance)) level++;
        return level;
    }

    public Levels UpTo(int top) => new(Thresholds[..top]);
}
