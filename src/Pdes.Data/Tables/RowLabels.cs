namespace Pdes.Data.Tables;

enum RowLabel
{
    None,

    /// <summary>A word for a total and no more, or text in a column of numbers.</summary>
    Total,

    /// <summary>Such as "Total Fitness" or "Max", or a first cell that may be an id or a sum.</summary>
    Unclear,
    Name,
}

/// <summary>Tells what a row calls itself.</summary>
static class RowLabels
{
    /// <param name="named">The columns that are read as text, whatever they hold.</param>
    public static RowLabel Of(Row row, TableLayout layout, int[] named)
    {
        if (layout.Width == 1) return RowLabel.None;
        var labels = new List<string>();
        foreach ((int column, string cell) in row.ToArray().Index())
        {
            bool isNamed = named.Contains(column);
            if (isNamed ? cell.Length == 0 : Cells.IsMissing(cell)) continue;
            bool isForeign = !isNamed && layout.HoldsNoText(column) && Cells.IsText(cell);
            if (isForeign || SummaryWords.IsOnlySumOrMean(cell)) return RowLabel.Total;
            if (isNamed || !Cells.IsValue(cell)) labels.Add(cell);
        }

        if (labels.Exists(label => SummaryWords.AnyIn(label) || label is [.., ':'] or "All")) return RowLabel.Unclear;
        if (labels.Count > 0) return RowLabel.Name;
        return Cells.IsValue(row[0]) ? RowLabel.Unclear : RowLabel.None;
    }
}
