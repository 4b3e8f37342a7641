using Pdes.Statistics;

namespace Pdes.Hosting.Output;

/// <summary>A result with what it takes to present it.</summary>
sealed record FinishedRun(Scenario Scenario, RunResult Result, string Transport)
{
    /// <summary>The files of records that were written.</summary>
    public IReadOnlyList<(string File, long Rows)> Records { get; init; } = [];

    /// <summary>What the paths of <see cref="Records"/> start from.</summary>
    public string RecordsFolder { get; init; } = "";

    public string Digest => $"{Result.Digest:x16}";

    public string Status => Result.Completed ? "completed" : "stopped";

    /// <summary>Those about the scenario and its files come first, as the others may follow from them.</summary>
    public IEnumerable<string> Notes =>
        Scenario.Warnings.Concat(Scenario.Inputs.SelectMany(input => input.Notes)).Distinct().Concat(Result.Notes);

    public TimeFormat Times => new(Scenario.FinestUnit);

    /// <summary>Where the scenario has units its times are seconds, whatever a model calls their axis.</summary>
    public IEnumerable<Series> Curves => Result.Series.Select(curve =>
        curve.IsOverTime && Scenario.FinestUnit is not null ? curve with { XLabel = Series.ModelTime } : curve);

    public double Reached => Scenario.Model.Time.ToTime(Result.Reached);

    public double EventsPerSecond => Result.Figures[Figure.Events] / Math.Max(Result.RunSeconds, 1e-9);
}
