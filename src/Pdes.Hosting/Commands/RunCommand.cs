using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Commands;

sealed class RunCommand(ScenarioRequest request, RunRequest how) : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        Scenario scenario = rank.Load(request);
        RunOptions options = how.For(scenario.Model);
        if (rank.Simulate(scenario, options) is not { } run) return ExitCode.Completed;

        rank.Print(json => ResultJson.Write(json, run), console => ResultTable.Write(console, run));
        rank.Folder?.Save("result.json", ResultJson.Text(json => ResultJson.Write(json, run)));
        rank.Folder?.Save("metrics.csv", MetricsCsv.Text(run.Result.Metrics));
        return run.Result.Completed ? ExitCode.Completed : ExitCode.Stopped;
    }
}
