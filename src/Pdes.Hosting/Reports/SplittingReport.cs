using System.Text.Json;
using Pdes.Hosting.Documents;
using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>The part of a run's page that shows the levels of splitting, and what they gained.</summary>
static class SplittingReport
{
    public static IEnumerable<Block> Blocks(JsonElement splitting)
    {
        yield return new Heading("Splitting");
        yield return new Prose($"Each main path runs for {Number(splitting.Figure("path_time"))} after a warm-up of "
            + $"{Number(splitting.Figure("path_warmup"))}, and is copied at each level that it reaches. The gain is "
            + "an estimate of how many times as long plain simulation would take for the same interval.");

        JsonElement[] targets = splitting.List("targets");
        yield return new Grid(["rare event", "levels", "gain"], [.. targets.Select(Row)]);
        Curve[] curves = [.. targets.Select(CurveOf).Where(curve => curve.Points.Count > 0)];
        if (curves.Length > 0)
            yield return new Chart("The levels", "importance", "chance of being so high", curves) { LogY = true };
    }

    static string[] Row(JsonElement target) =>
    [
        target.Text("name") is { Length: > 0 } name ? $"at {name}" : "the model's",
        Count(target.List("levels").Length),
        target.Figure("gain") is { } gain ? Roughly(gain) : "none",
    ];

    static Curve CurveOf(JsonElement target)
    {
        IEnumerable<Point> levels = target.List("levels")
            .Select(level => new Point(level.Get("importance").GetDouble(), level.Get("chance").GetDouble()));
        return new(target.Text("name"), [.. levels]);
    }
}
