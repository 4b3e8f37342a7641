using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Sweep;

/// <summary>Runs a scenario at every combination of some keys' values.</summary>
sealed class SweepCommand : ICommand
{
    readonly Option<string[]> vary = new("--vary")
    {
        HelpName = "KEY=A,B,C",
        Description = "The values of a key: a list, or a range FROM:TO:STEP or FROM:TO:xFACTOR. "
            + "Repeat it for every combination.",
    };

    readonly Option<string> table = new("--points")
    {
        HelpName = "FILE",
        Description = "A table whose headers are keys. Each row is a point.",
    };

    public SavedKind Saves { get; } = SavedKind.Of<SweepResult>(
        "sweep.json",
        sweep =>
            sweep.Points.FirstOrDefault()?.Brief.Title ?? $"A sweep of {Numerals.Count(sweep.Points.Length)} points",
        sweep => new SweepReport(sweep).Blocks());

    public Command Define(CommandKit kit) => kit.OnScenario(
        "sweep",
        "Run every combination of some keys' values. With --out, a second time goes on where the first stopped.",
        [vary, table, .. kit.Options.Goals.All, .. kit.Options.Protocol.All, kit.Options.CheckpointEvery],
        (parsed, request) =>
        {
            (string[] varied, string? rows) = (parsed.GetValue(vary) ?? [], parsed.GetValue(table));
            if (varied is [] && rows is null) throw new BadInputException("sweep needs --vary or --points.");
            var question = new Question(request, kit.Options.Goals.Of(parsed), kit.Options.RunRequestOf(parsed));
            var terms = new StudyTerms(kit.Options.CheckpointSecondsOf(parsed, kit.Options.Out));
            return (rank, presenter) => Study.Conduct(rank, terms, study =>
                Run(question, SweepPlan.Of(rows, Array.ConvertAll(varied, SweepAxis.Parse)), study, presenter));
        });

    /// <summary>Checks every point before any runs.</summary>
    static PlannedRun[] Plan(Question question, SweepPlan plan, Study study)
    {
        var warned = new HashSet<string>();
        return [.. Enumerable.Range(0, plan.Points.Length).Select(plan.AssignmentsAt).Select(PlanAt)];

        PlannedRun PlanAt(string[] point)
        {
            LoadedScenario loaded = study.Rank.Loader.Read(question.Scenario with { Chosen = (plan.Option, point) });
            question.Goals.CheckedFor(loaded.Scenario.Model);
            foreach (string warning in loaded.Scenario.Warnings.Where(warned.Add))
                study.Rank.Log.Warning("At {Point:l}: {Warning:l}", string.Join(' ', point), warning);
            return study.Plan(loaded, question.How.For(loaded.Scenario.Model));
        }
    }

    ExitCode Run(Question question, SweepPlan plan, Study study, Presenter presenter)
    {
        PlannedRun[] runs = Plan(question, plan, study);
        var finished = new SweepPoint?[runs.Length];
        var failures = new SortedDictionary<int, string>();
        study.TryAll(runs, (index, outcome) =>
        {
            study.Rank.Log.Debug("Finished {Point:l}", NameOf(index));
            if (outcome.Result is not { } result) failures[index] = outcome.Failure!;
            else finished[index] = PointOf(index, question.Goals.Judge(result));
        });

        SweepPoint[] done = [.. finished.OfType<SweepPoint>()];
        (Status status, ExitCode code) = (Status.Completed, ExitCode.Completed);
        if (failures.Count > 0) (status, code) = (Status.Failed, ExitCode.Failed);
        if (done.Length + failures.Count < runs.Length) (status, code) = (Status.Stopped, ExitCode.Stopped);
        var sweep = new SweepResult(status, plan.Keys, done)
        {
            FailedPoints = [.. failures.Select(one => new FailedPoint(plan.Points[one.Key], one.Value))],
        };
        presenter.Deliver(
            Saves, sweep, new SweepReport(sweep).WriteText, SweepCsv.Of(sweep), SweepCsv.OfPeriods(sweep));
        foreach ((int index, string reason) in failures)
            study.Rank.Log.Error("At {Point:l}: {Reason:l}", NameOf(index), reason);
        return code;

        string NameOf(int index) => string.Join(' ', plan.AssignmentsAt(index));

        // Only one whole result at a time need be in memory, unless there is nowhere else for them.
        SweepPoint PointOf(int index, Result result)
        {
            Func<Result>? whole = presenter.PrintsJson ? () => result : null;
            return new(plan.Points[index], result) { Whole = study.KeepsRuns ? Recalled(runs[index].Name) : whole };
        }

        Func<Result> Recalled(ulong name) => () => question.Goals.Judge(
            study.Recall(name) ?? throw new IOException("a point has gone from the folder. Run the sweep again"));
    }

    sealed record Question(ScenarioRequest Scenario, Goals Goals, RunRequest How);
}
