namespace Pdes.Engines.Splitting;

/// <summary>An aim that a run splits, and the rows of the ledger that hold its sums.</summary>
/// <param name="firstRow">From 1, as tallies are numbered.</param>
sealed class SplitAim(Calibration calibration, int firstRow)
{
    public Calibration Calibration => calibration;

    public StandIn[] StandIns { get; } = [.. calibration.Tallies.Select((tally, index) =>
        new StandIn(tally, new(firstRow + index), Math.ScaleB(1, -calibration.Levels.Top)))];

    public Tally CostRow { get; } = new(firstRow + calibration.Tallies.Length);

    /// <summary>Counts the main paths whose copies the guard cut short.</summary>
    public Tally CutRow { get; } = new(firstRow + calibration.Tallies.Length + 1);

    public static int RowsFor(Aim aim) => aim.Tallies.Length + 2;

    /// <summary>How many times as long plain simulation would have taken; null if too little was seen to say.</summary>
    public double? GainIn(Report report)
    {
        Estimate rate = report[StandIns[0].For].Per(report.Elapsed);
        if (rate is not { Value: { } value, Low: > 0 and var low, High: { } high } || high == low) return null;
        const double ErrorsInInterval = 4;
        double relativeError = (high - low) / ErrorsInInterval / value;
        return calibration.GainAt(value, (double)report.Ledger.Total(CostRow) * relativeError * relativeError);
    }
}
