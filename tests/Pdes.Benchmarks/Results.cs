namespace Pdes.Benchmarks;

/// <summary>A figure, or the ratio of two, with the bounds that it should keep.</summary>
sealed record Row(string Name, Probe Ours, Probe? Against = null, double? AtLeast = null, double? AtMost = null);

static class Results
{
    /// <summary>Each round runs every probe once, so the machine's slow spells fall on both sides of a ratio.</summary>
    public static void Print(Row[] rows, int rounds)
    {
        Probe[] probes = ProbesOf(rows);
        for (int round = 1; round <= rounds; round++)
        {
            Console.Error.WriteLine($"round {round} of {rounds}");
            foreach (Probe probe in probes) probe.Values.Add(probe.Measure(Build.Present));
        }

        Console.WriteLine("| workload | ours | against | ratio | spread | target | |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (Row row in rows) Console.WriteLine(Line(row));
    }

    public static Probe[] ProbesOf(Row[] rows) =>
        [.. rows.SelectMany(row => new[] { row.Against, row.Ours }).OfType<Probe>().Distinct()];

    static string Line(Row row)
    {
        double figure = row.Ours.Median / (row.Against?.Median ?? 1);
        double[] byRound = FiguresByRound(row);
        if (byRound.Length == 0) return $"| {row.Name} | | | | | | FAILED |";

        string ratio = row.Against is null ? "" : Digits(figure);
        string spread = $"{Digits(byRound.Min())}–{Digits(byRound.Max())}";
        string target = Target(row);
        string verdict = Verdict(row, figure);
        return $"| {row.Name} | {Show(row.Ours)} | {Show(row.Against)} | {ratio} | {spread} | {target} | {verdict} |";
    }

    static double[] FiguresByRound(Row row) =>
    [
        .. row.Ours.Values
            .Select((value, round) => value / (row.Against?.Values[round] ?? 1))
            .Where(double.IsFinite),
    ];

    static string Target(Row row) => row switch
    {
        { AtLeast: { } least } => $"≥ {least}",
        { AtMost: { } most } => $"≤ {most}",
        _ => "",
    };

    static string Verdict(Row row, double figure)
    {
        if (row.AtLeast is null && row.AtMost is null) return "";
        return figure < row.AtLeast || figure > row.AtMost ? "MISSED" : "met";
    }

    static string Show(Probe? probe) => probe is null ? "" : $"{Digits(probe.Median)} {probe.Unit}";

    static string Digits(double value) => value switch
    {
        >= 100 => $"{value:0}",
        >= 10 => $"{value:0.0}",
        _ => $"{value:0.00}",
    };
}
