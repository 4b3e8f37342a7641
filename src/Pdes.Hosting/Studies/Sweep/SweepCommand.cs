using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Sweep;

/// <summary>Runs a scenario at every combination of some keys' values.</summary>
/// <remarks>All points have one seed, so they share their random numbers.</remarks>
sealed class SweepCommand : ICommand
{
    readonly Option<string[]> vary = new("--vary")
    {
        HelpName = "KEY=A,B,C",
        Description = "The values of a key: a list, or a range FROM:TO:STEP or FROM:TO:xFACTOR. "
            + "Repeat it for every combination.",
        Required = true,
    };

    public SavedKind Saves { get; } =
        SavedKind.Of<SweepResult>("sweep.json", "Sweep", sweep => new SweepReport(sweep).Blocks());

    public Command Define(CommandKit kit) => kit.OnScenario(
        "sweep",
        "Run every combination of some keys' values. With --out, a second time goes on where the first stopped.",
        [vary, .. kit.Options.Protocol.All, kit.Options.CheckpointEvery],
        (parsed, request) =>
        {
            RunRequest how = kit.Options.RunRequestOf(parsed);
            var terms = new StudyTerms(kit.Options.CheckpointSecondsOf(parsed, kit.Options.Out));
            return (rank, presenter) =>
                Study.Conduct(rank, terms, study => Run(request, parsed.GetRequiredValue(vary), how, study, presenter));
        });

    /// <summary>Checks every point before any runs.</summary>
    static PlannedRun[] Plan(ScenarioRequest request, string[][] points, RunRequest how, Study study)
    {
        var warned = new HashSet<string>();
        return Array.ConvertAll(points, point =>
        {
            LoadedScenario loaded = study.Rank.Loader.Read(request with { Chosen = ("--vary", point) });
            foreach (string warning in loaded.Scenario.Warnings.Where(warned.Add))
                study.Rank.Log.Warning("At {Point:l}: {Warning:l}", string.Join(' ', point), warning);
            return study.Plan(loaded, how.For(loaded.Scenario.Model));
        });
    }

    static Func<Result> Recalled(ulong name, Study study) => () =>
        study.Recall(name) ?? throw new IOException("a point has gone from the folder. Run the sweep again");

    static string[] ValuesOf(string[] point) => Array.ConvertAll(point, assignment => assignment.Split('=', 2)[1]);

    ExitCode Run(ScenarioRequest request, string[] varied, RunRequest how, Study study, Presenter presenter)
    {
        SweepAxis[] axes = Array.ConvertAll(varied, SweepAxis.Parse);
        string[][] points = SweepAxis.Points(axes);
        PlannedRun[] runs = Plan(request, points, how, study);
        var finished = new SweepPoint?[points.Length];
        var failures = new SortedDictionary<int, string>();
        study.TryAll(runs, (index, outcome) =>
        {
            study.Rank.Log.Debug("Finished {Point:l}", string.Join(' ', points[index]));
            if (outcome.Result is not { } result) failures[index] = outcome.Failure!;
            else finished[index] = new(ValuesOf(points[index]), result) { Whole = SourceOf(result, runs[index]) };
        });

        SweepPoint[] done = [.. finished.OfType<SweepPoint>()];
        (Status status, ExitCode code) = (Status.Completed, ExitCode.Completed);
        if (failures.Count > 0) (status, code) = (Status.Failed, ExitCode.Failed);
        if (done.Length + failures.Count < points.Length) (status, code) = (Status.Stopped, ExitCode.Stopped);
        var sweep = new SweepResult(status, Array.ConvertAll(axes, axis => axis.Key), done)
        {
            FailedPoints = [.. failures.Select(one => new FailedPoint(ValuesOf(points[one.Key]), one.Value))],
        };
        var report = new SweepReport(sweep);
        presenter.Deliver(Saves, sweep, report.WriteText, SweepCsv.Of(sweep));
        foreach ((int index, string reason) in failures)
            study.Rank.Log.Error("At {Point:l}: {Reason:l}", string.Join(' ', points[index]), reason);
        return code;

        // Only one whole result at a time need be in memory, unless there is nowhere else for them.
        Func<Result>? SourceOf(Result result, PlannedRun run)
        {
            if (study.KeepsRuns) return Recalled(run.Name, study);
            return presenter.PrintsJson ? () => result : null;
        }
    }
}
