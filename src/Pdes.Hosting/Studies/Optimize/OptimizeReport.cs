using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;
using IAnsiConsole = Spectre.Console.IAnsiConsole;

namespace Pdes.Hosting.Studies.Optimize;

/// <summary>The cheapest design that was found, and the runners-up.</summary>
sealed class OptimizeReport(OptimizeResult search)
{
    const int MostOfEachSide = 5;

    readonly TimeFormat times = new(TimeUnit.Named(search.FinestUnit));

    GoalWords Words => search.Result is { } result
        ? GoalWords.For(result)
        : new(times, search.Points.SelectMany(point => point.Goals).Max(goal => goal.Periods?.Worst.To) ?? 1);

    IEnumerable<Prose> Notes => search.Notes.Select(note => new Prose($"Note: {note}"));

    /// <summary>In a terminal the answer comes last, where the eye is.</summary>
    public void WriteText(IAnsiConsole console) =>
        new Document("Optimize", [.. RunnersUp(), .. Answer(), .. Notes, new Prose(Verdict())]).WriteText(console);

    public IEnumerable<Block> Blocks() =>
    [
        new Conclusion(Verdict()),
        .. Answer(),
        .. Notes,
        .. RunnersUp(),
        .. new PeriodReport(search.Result?.Periods ?? [], times) { Goals = search.Goals }.ForPage(),
        new Aside($"The search made {Numerals.Count(search.Runs)} runs."),
    ];

    string Verdict() => search switch
    {
        { Status: Status.Stopped } => "The cheapest design is not known yet.",
        { Cost: { } cost } => $"The cheapest design found that meets the goals costs {Decimals.Text(cost)}"
            + (search.Trusted ? "." : " (not trusted)."),
        _ => "No design was found that meets the goals.",
    };

    IEnumerable<Block> Answer()
    {
        if (search.Values is not { } values) yield break;
        yield return new Heading("The design, and how it did on fresh random numbers");
        yield return new Grid(["key", "value"], [.. values.Select(pair => (string[])[pair.Key, $"{pair.Value}"])]);
        yield return Words.Table(search.Goals);
    }

    /// <summary>The cheaper designs that come closest to the goals, and the next that meet them.</summary>
    IEnumerable<Block> RunnersUp()
    {
        OptimizePoint[] others = Array.FindAll(
            search.Points, point => point.Goals is not [] && search.Values?.SequenceEqual(point.Values) != true);
        OptimizePoint[] shown =
        [
            .. others.Where(point => !(point.Cost >= search.Cost)).OrderBy(Miss).Take(MostOfEachSide)
                .Concat(others.Where(point => point.Cost >= search.Cost && point.Outcome != Results.Verdict.Missed)
                    .Take(MostOfEachSide))
                .OrderBy(point => point.Cost),
        ];
        if (shown is []) yield break;
        yield return new Heading(search.Values is null ? "The closest designs" : "The runners-up");
        string[] keys = [.. shown[0].Values.Keys];
        if (keys.Length > 1) yield return new Prose($"The values are those of {string.Join(", ", keys)}.");
        string first = keys is [var only] ? only : "values";
        yield return new Grid([first, "cost", "goals", "closest to its goal", "runs"], [.. shown.Select(RowOf)]);
    }

    static double Miss(OptimizePoint point) => point.Goals.Max(Miss);

    static double Miss(GoalResult goal) =>
        new Goal(goal.Metric, new(goal.Bound, goal.AtMost is not null)).Excess(goal.Value ?? double.NaN);

    string[] RowOf(OptimizePoint point)
    {
        GoalResult closest = point.Goals.MaxBy(Miss)!;
        string found = $"{(point.Goals.Length > 1 ? $"{closest.Metric} " : "")}{Words.Found(closest)}";
        string values = string.Join(", ", point.Values.Values);
        return [values, Decimals.Text(point.Cost), Names.Snake(point.Outcome), found, $"{point.Runs}"];
    }
}
