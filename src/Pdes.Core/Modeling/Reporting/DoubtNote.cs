namespace Pdes.Modeling;

/// <summary>The notes that say which metrics not to trust, and what to do.</summary>
static class DoubtNote
{
    const int MostNamed = 3;

    /// <summary>One for each remedy, the gravest first. A doubt that the model has explained gets none.</summary>
    public static IEnumerable<string> Of(IEnumerable<Metric> metrics, Model model, bool isSplit) => metrics
        .Where(metric => metric.Estimate.Doubt is not (Doubt.None or Doubt.Explained))
        .GroupBy(metric => Advice(metric.Estimate.Doubt, model, isSplit))
        .OrderByDescending(same => same.Max(metric => (int)metric.Estimate.Doubt))
        .Select(same => $"Do not trust {Listed([.. same.Select(metric => metric.Name)])}: {same.Key}");

    public static string RemedyForRareEvents(Model model, bool isSplit)
    {
        RunSettings run = model.Settings;
        if (run.HasTraces) return "replay a longer trace, or add fit = true to it";
        string more = run.IsRepeated ? "use a larger --repeat" : "run longer";
        if (isSplit || RefusesSplitting(model)) return more;
        return $"use --protocol splitting, which is made for rare events, or {more}";
    }

    static bool RefusesSplitting(Model model) => model.Settings.HasTraces || model.Restriction is not null;

    static string Advice(Doubt doubt, Model model, bool isSplit)
    {
        RunSettings run = model.Settings;
        string more = run.IsRepeated ? "Use a larger --repeat" : run.HasTraces ? "Replay a longer trace" : "Run longer";
        return doubt switch
        {
            Doubt.FewEpisodes or Doubt.Lopsided when isSplit =>
                $"the answer rests on a few episodes, and may be far too low. {more}. If that does not help, the "
                + "importance misses what leads to the event, such as jobs in transit or a rare kind of burst.",
            Doubt.FewEpisodes or Doubt.Lopsided => $"the answer rests on a few episodes. {more}"
                + (RefusesSplitting(model) ? "." : ", or for a rare event use --protocol splitting."),
            Doubt.LongMemory => $"the run is short against the model's memory, or has a trend. {more}"
                + (run.HasTraces ? "." : ", or for a span such as one day use --repeat."),
            Doubt.Growth =>
                "it rises all through the run, so something may grow without end, as an overloaded queue does. Then "
                + "there is no steady state to estimate. Check the load"
                + (run.HasTraces ? "." : ", or for a span such as one day use --repeat."),
            Doubt.Start => "the start has not worn off. Set a longer warmup, or \"auto\", or run longer.",
            Doubt.ShortSegments when isSplit =>
                "the main paths are short against the model's memory. Set a longer warmup, or take these metrics from "
                + "a plain run.",
            Doubt.ShortSegments =>
                "the segments are short against the model's memory, so their start is in the answer. Use a longer end "
                + "or fewer --segments; for replications, a warmup; and for a span such as one day, --repeat.",
            _ => $"{run.HeavyTail} has infinite variance, so a run of any length may miss what decides the mean. "
                + "Bound it, or use --repeat for a span of fixed length.",
        };
    }

    static string Listed(string[] names) => names.Length switch
    {
        1 => names[0],
        <= MostNamed + 1 => $"{string.Join(", ", names[..^1])} and {names[^1]}",
        _ => $"{string.Join(", ", names[..MostNamed])} and {names.Length - MostNamed} more",
    };
}
