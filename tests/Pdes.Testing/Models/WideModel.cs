namespace Pdes.Testing.Models;

/// <summary>Asks a table for the columns c0, c1 and so on, and reports the sum of each times its number.</summary>
sealed class WideModel : Model<int>
{
    readonly Column<double>[] columns;

    public WideModel(ScenarioKeys keys)
    {
        int count = (int)keys.Whole("columns", 1, 1_000_000);
        DataRows rows = keys.Rows("data");
        columns = [.. Enumerable.Range(0, count).Select(index => rows.Number($"c{index}"))];
    }

    protected override void Build(Layout<int> layout)
    {
    }

    protected internal override void Summarize(Report report) =>
        report.Add("sum", new(columns.Select((column, index) => index * column.Sum()).Sum()));
}
