using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Commands;

sealed class CompareCommand(ScenarioRequest request, RunRequest how) : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        Scenario scenario = rank.Load(request).Scenario;
        RunOptions options = how.For(scenario.Model);
        var runs = new List<FinishedRun>();
        var applicability = new Applicability(scenario.Model);
        if (applicability.WhyNot(Protocol.Auto) is not null) throw new AgreedFailureException("compare needs 'end' in place of 'end_arrivals'.", isBadInput: true);
        foreach (Protocol protocol in applicability.ExactProtocols)
        {
            FinishedRun? run = rank.Simulate(scenario, options with { Protocol = protocol });
            if (run is not null) runs.Add(run);
            if (rank.RootSays(run is { Result.Completed: false })) break;
        }

        if (!rank.IsRoot) return ExitCode.Completed;
        var comparison = new Comparison(runs);
        rank.Print(comparison.WriteJson, comparison.WriteTable);
        rank.Folder?.Save("compare.json", ResultJson.Text(comparison.WriteJson));
        if (comparison.Dissenters is not [_, ..] dissenters) return comparison.Completed ? ExitCode.Completed : ExitCode.Stopped;

        rank.Log.Error(
            "The answer under {Protocols:l} differs from the sequential one. A handler may be using something outside its LP's state.",
            string.Join(", ", dissenters.Select(run => Names.Kebab(run.Result.Protocol))));
        return ExitCode.Failed;
    }
}
