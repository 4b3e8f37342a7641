namespace Pdes.Data.Tables;

/// <summary>A row that has been read, and waits for those after it to show whether it is data.</summary>
sealed class Entry(int fields)
{
    public Row Row { get; } = new();

    public long Line { get; set; }

    public Value[] Values { get; } = new Value[fields];

    /// <summary>The first value.</summary>
    public double Approximate { get; set; }

    /// <summary>Why it has no values; null if it has.</summary>
    public string? Problem { get; set; }

    /// <summary>Whether a blank line, a rule or a line of text comes right before it.</summary>
    public bool FollowsGap { get; set; }

    /// <summary>Whether a line in <c>skip_lines</c> comes right before it.</summary>
    public bool FollowsListed { get; set; }

    /// <summary>The blank lines since the row before, and the first of them.</summary>
    public (long Count, long FirstLine) BlankLines { get; set; }
}
