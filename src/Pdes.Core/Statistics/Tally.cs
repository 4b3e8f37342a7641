namespace Pdes.Modeling;

/// <summary>An exact sum over the measured time, kept per batch so that ratios get intervals.</summary>
public readonly record struct Tally
{
    // From 1, so that a tally that was never made is caught rather than mistaken for the first.
    readonly int number;

    internal Tally(int number) => this.number = number;

    internal int Index => number - 1;

    internal int CheckedIndex => number > 0 ? Index : throw MisuseException.UnmadeTally();
}

/// <summary>The distribution of whole numbers of at least 0 over the measured time, for quantiles and plots.</summary>
public readonly record struct Histogram
{
    readonly int number;

    internal Histogram(int number) => this.number = number;

    internal int Index => number - 1;

    internal int CheckedIndex => number > 0 ? Index : throw MisuseException.UnmadeHistogram();
}

/// <summary>The count, sum and sum of squares of whole-numbered observations.</summary>
public readonly record struct SampleTally
{
    internal SampleTally(Tally count, Tally sum, Tally squares) => (Count, Sum, Squares) = (count, sum, squares);

    public Tally Count { get; }

    public Tally Sum { get; }

    internal Tally Squares { get; }
}
