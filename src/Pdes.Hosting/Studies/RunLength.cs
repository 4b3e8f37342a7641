namespace Pdes.Hosting.Studies;

/// <summary>Shorter runs of a scenario, for a first look.</summary>
static class RunLength
{
    /// <summary>Whether a shorter run estimates the same things.</summary>
    public static bool CanShorten(Model model, RunOptions options) =>
        model is not TimeParallel.RealizationModel
        && model.Settings is { HasTraces: false, EndArrivals: null, FindsEnd: false, ChoosesWarmup: false }
        && options.Protocol is null or { IsExact: true };

    /// <summary>The assignment that leaves one of so many parts of the measured time.</summary>
    public static string Shortened(Model model, int parts)
    {
        long end = model.Warmup + Math.Max(1, (model.Settings.End - model.Warmup) / parts);
        return $"end={Decimals.Text(model.Time.ToTime(end))}";
    }
}
