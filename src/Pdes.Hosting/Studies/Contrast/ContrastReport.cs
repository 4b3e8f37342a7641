using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;
using IAnsiConsole = Spectre.Console.IAnsiConsole;

namespace Pdes.Hosting.Studies.Contrast;

/// <summary>Which of two designs is better, and by how much.</summary>
sealed class ContrastReport(ContrastResult contrast)
{
    const int MostRows = 240;

    TimeFormat Times => contrast.Results[0].Times();

    public string Verdict()
    {
        if (contrast.Metric is not { } name) return "The runs were stopped before they could be compared.";
        DifferenceResult difference = contrast.Differences[name];
        string change = $"{Rounded(name, difference.Estimate, isChange: true)}";
        if (difference is { Low: 0, High: 0 }) return $"Both designs gave the very same {name}.";
        if (!difference.IsShown)
        {
            string why = difference.Trusted ? "" : ", which is not to be trusted";
            return $"These runs cannot tell which design is better: the change in {name} is {change}{why}.";
        }

        bool rises = difference.Value > 0;
        string finding = $"{Movement(name)}, a change of {change}.";
        if (NameRules.IsGain(name) is not { } isGain) return $"With the second design, {finding}";
        bool isBetter = isGain == rises;
        if (ShareOfWorkLost(isInFirst: !isBetter) is not { } price)
            return $"The second design is {(isBetter ? "better" : "worse")}: {finding}";
        return $"Neither design is better in all: {finding[..^1]}, but {price}.";
    }

    /// <summary>Waits fall when work is turned away. Null if that design is not shown to lose more of it.</summary>
    string? ShareOfWorkLost(bool isInFirst)
    {
        if (NameRules.IsLossOfWork(contrast.Metric!)) return null;
        int design = isInFirst ? 0 : 1;
        foreach (Metric lost in contrast.Results[design].Metrics.Where(metric => NameRules.IsLossOfWork(metric.Name)))
        {
            DifferenceResult? shared = contrast.Differences.GetValueOrDefault(lost.Name);
            if (shared is { IsShown: true } && shared.Value < 0 == isInFirst) return Movement(lost.Name);
            if (shared is null && lost.Estimate.Low > 0)
                return $"only the {(isInFirst ? "first" : "second")} has {lost.Name}, at {ValueIn(design, lost.Name)}";
        }

        return null;
    }

    string Movement(string name) =>
        $"{name} {(contrast.Differences[name].Value > 0 ? "rises" : "falls")} "
        + $"from {ValueIn(0, name)} to {ValueIn(1, name)}";

    /// <summary>In a terminal the answer comes last, where the eye is.</summary>
    public void WriteText(IAnsiConsole console) =>
        new Document("Contrast", [.. Designs(), .. Table(), .. Notes(), new Prose(Verdict())]).WriteText(console);

    public IEnumerable<Block> Blocks() =>
    [
        new Conclusion(Verdict()),
        .. Designs(),
        .. Notes(),
        .. Periods(),
        .. Table(),
        .. Shown.Inputs(contrast.Results),
    ];

    static string WordFor(string metric, DifferenceResult difference) => difference switch
    {
        { Value: 0 } => "same",
        { Low: null } => "",
        { Trusted: false } => "not trusted",
        { IsShown: false } => "cannot tell",
        _ when NameRules.IsGain(metric) is { } isGain => isGain == difference.Value > 0 ? "better" : "worse",
        _ => difference.Value > 0 ? "higher" : "lower",
    };

    Rounded Rounded(string metric, Estimate estimate, bool isChange = false) =>
        new(metric, estimate, contrast.Results.Any(result => result.Find(metric) is { IsTime: true }), Times, isChange);

    string ValueIn(int design, string metric) => Rounded(metric, contrast.Results[design].Find(metric)!.Estimate).Value;

    IEnumerable<Prose> Designs() =>
        [new($"First design: {contrast.Designs[0]}"), new($"Second design: {contrast.Designs[1]}")];

    IEnumerable<Prose> Notes() => contrast.Notes.Select(note => $"Note: {note}")
        .Concat(contrast.Results.Zip(["First", "Second"])
            .SelectMany(design => design.First.Notes.Select(note => $"{design.Second} design: {note}")))
        .Select(text => new Prose(text));

    IEnumerable<Block> Table()
    {
        if (contrast.Results is []) yield break;
        string[] RowOf(string name, DifferenceResult difference)
        {
            Rounded change = Rounded(name, difference.Estimate, isChange: true);
            return [name, ValueIn(0, name), ValueIn(1, name), change.Value, change.Interval, WordFor(name, difference)];
        }

        yield return new Grid(
            ["metric", "first", "second", "change", "95% interval", "the second is"],
            [.. contrast.Differences.Take(MostRows).Select(pair => RowOf(pair.Key, pair.Value))]);
        if (contrast.Differences.Count > MostRows) yield return new Prose("The rest are in differences.csv.");
    }

    /// <summary>Those of the metric that the verdict goes by.</summary>
    IEnumerable<StepChart> Periods()
    {
        PeriodDifference[] own =
            Array.FindAll(contrast.Periods, row => $"{row.Place}.{row.Measure}" == contrast.Metric);
        if (own is []) yield break;
        Scale scale = Times.ScaleForChart([contrast.Results[0].Find(contrast.Metric)!], contrast.Metric!);
        IEnumerable<Step> steps =
            from row in own
            let change = row.Difference
            where change.Value is not null
            let level = new Point((row.From + row.To) / 2, change.Value!.Value, change.Low, change.High)
            select new Step(row.From, row.To, level.InUnitsOf(scale.Size));
        Ruler axis = new CycleClock(own[^1].To, Times).Axis;
        string title = $"The change in {contrast.Metric} by period, with the 95% interval";
        string label = scale == Scale.Percent ? "change (percentage points)" : scale.Label("change");
        yield return new(title, axis, label, [new("", Colour: 0, [.. steps])]);
    }
}
