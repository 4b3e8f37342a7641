namespace Pdes.Scenarios;

/// <summary>Why a row of a data file was not used. In snake case, these are the names in a result.</summary>
enum SkipReason
{
    Title,
    Comment,
    Header,
    Rule,
    BlankCell,
    EmptyRow,
    Total,
    Footer,
    Listed,
    BeforeStart,
    CutShort,
    Duplicate,
    SelfLoop,
    Filtered,
}

sealed record SkippedRows(SkipReason Reason, long Count, IReadOnlyList<long> FirstLines)
{
    public override string ToString()
    {
        string reason = Reason switch
        {
            SkipReason.Title => "above the table",
            SkipReason.Comment => Count == 1 ? "comment" : "comments",
            SkipReason.Header => Count == 1 ? "more header" : "more headers",
            SkipReason.Rule => Count == 1 ? "ruled line" : "ruled lines",
            SkipReason.BlankCell => "blank or NA",
            SkipReason.EmptyRow => "empty",
            SkipReason.Total => Count == 1 ? "total or average" : "totals or averages",
            SkipReason.Footer => "below the table",
            SkipReason.Listed => "in skip_lines",
            SkipReason.Filtered => "left out by where",
            SkipReason.BeforeStart => "before start",
            SkipReason.Duplicate => Count == 1 ? "duplicate" : "duplicates",
            SkipReason.SelfLoop => Count == 1 ? "self-loop" : "self-loops",
            _ => "cut short",
        };
        return $"{Count:N0} {reason}, in row{(Count == 1 ? "" : "s")} "
            + $"{string.Join(", ", FirstLines)}{(Count > FirstLines.Count ? ", ..." : "")}";
    }
}

/// <summary>What was read of a data file. A trace's least and greatest time count from its start.</summary>
/// <param name="Column">Null if none was named.</param>
sealed record DataSummary(string File, string? Column, long Rows, double Min, double Max)
{
    /// <summary>Whether the file or a <c>unit</c> says that the values are seconds.</summary>
    public bool IsInSeconds { get; init; }

    /// <summary>What to say of the rows in place of their least and greatest value; null to say those.</summary>
    public string? Contents { get; init; }

    public IReadOnlyList<SkippedRows> Skipped { get; init; } = [];

    /// <summary>The rows of a trace that the run does not reach.</summary>
    public long RowsPastEnd { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public long SkippedCount => Skipped.Sum(skipped => skipped.Count);

    /// <summary>As in "10,000 rows, 0.0013 to 29.1 s, 2 skipped", with the reasons.</summary>
    public string Describe()
    {
        string contents = Contents ?? $"{Show(Min)} to {Show(Max)}{(IsInSeconds ? " s" : "")}";
        string read = $"{Rows:N0} row{(Rows == 1 ? "" : "s")}, {contents}{(contents.Length > 0 ? ", " : "")}"
            + $"{SkippedCount:N0} skipped";
        string reasons = Skipped.Count > 0 ? $" ({string.Join("; ", Skipped)})" : "";
        return read + reasons + (RowsPastEnd > 0 ? $". {RowsPastEnd:N0} of the rows lie past the end" : "");
    }

    public static string Show(double value) =>
        Decimals.Text(value, Math.Abs(value) is >= 1e6 and < 1e15 ? "0.###" : "G6");
}
