using System.Text.Json;
using Pdes.Engines.Splitting;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Commands;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;
using Pdes.Statistics;

namespace Pdes.Hosting.Sizing;

/// <summary>Finds the least whole value of a key at which a metric keeps a bound.</summary>
/// <param name="mayChooseProtocol">False if the user has named one.</param>
sealed class SizeCommand(ScenarioRequest request, string key, Goal goal, RunRequest how, bool mayChooseProtocol)
    : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        var runner = new TrialRunner(rank, request, key, goal, how);
        Start? start = rank.OnRoot(() => FindStart(rank, runner));
        if (start is null)
        {
            runner.Assist();
            return ExitCode.Completed;
        }

        runner.ChoosesSplitting = start.MaySplit && goal.IsRare;
        Finding finding = Find(rank, runner, start);
        if (start.MaySplit && !runner.ChoosesSplitting && finding.Least is { SawLittle: true } least)
        {
            runner.ChoosesSplitting = true;
            finding = Find(rank, runner, start with { Value = least.Value });
        }

        runner.Dismiss();
        string text = ResultJson.Text(finding.Write);
        using JsonDocument saved = JsonDocument.Parse(text);
        rank.Deliver("size.json", text, SizeReport.Summary(saved.RootElement).WriteText);
        if (finding.WasStopped) return ExitCode.Stopped;
        return finding.Answer is null ? ExitCode.Failed : ExitCode.Completed;
    }

    Finding Find(RankSession rank, TrialRunner runner, Start start)
    {
        if (runner.ChoosesSplitting) rank.Log.Information("Using splitting: the goal is a rare event.");
        var search = new Search(goal, runner.Try);
        try
        {
            return new(key, goal, search.Trials, search.Find(start.Value)) { IsReplay = start.IsReplay };
        }
        catch (OperationCanceledException)
        {
            return new(key, goal, search.Trials, Least: null) { WasStopped = true };
        }
    }

    /// <summary>
    /// Checks the key and the metric. The search starts from the scenario's own value, if it has one.
    /// </summary>
    Start FindStart(RankSession rank, TrialRunner runner)
    {
        if (key.Contains('=', StringComparison.Ordinal))
            throw new BadInputException($"size takes a key without a value, such as buffer, and not '{key}'.");
        long value = OwnValue(rank.Loader) is { } own and >= 1 and < 1e12 ? (long)own : 1;
        Model model = runner.Read(value).Scenario.Model;
        Metric[] metrics = [.. Report.Empty(model).Metrics];
        string[] names = Array.ConvertAll(metrics, metric => metric.Name);
        if (!names.Contains(goal.Metric))
        {
            string suggestion = Spelling.Suggest(goal.Metric, names);
            throw new BadInputException($"{goal.Option}: there is no metric '{goal.Metric}'. {suggestion}");
        }

        if (goal is { IsOnShare: true, Bound: { IsUpper: false, Value: > 1 and var bound } })
            throw new BadInputException($"{goal.Option}: {goal.Metric} is at most 1. Did you mean {bound}%?");

        bool isCount = metrics.Any(metric => metric.Name == goal.Metric && metric.IsCount);
        bool maySplit = mayChooseProtocol && goal.Bound.IsUpper && !isCount
            && new SplittingProtocol().Obstacle(new(model)) is null;
        return new(value, maySplit, model.Settings.HasTraces);
    }

    /// <summary>Null also if the scenario is not whole without the key.</summary>
    double? OwnValue(ScenarioLoader loader)
    {
        try
        {
            return (Overrides.Find(loader.Read(request).Scenario.Resolved, key) as NumberNode)?.Value;
        }
        catch (ScenarioException)
        {
            return null;
        }
    }

    sealed record Start(long Value, bool MaySplit, bool IsReplay);
}
