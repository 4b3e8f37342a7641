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
        Protocol[] protocols = [.. new Applicability(scenario.Model).ExactProtocols];
        if (protocols.Length == 0)
            throw AgreedFailureException.BadInput("compare needs 'end' in place of 'end_arrivals'.");

        var runs = new List<FinishedRun>();
        foreach (Protocol protocol in protocols)
        {
            FinishedRun? run = rank.Simulate(scenario, options with { Protocol = protocol });
            if (run is not null) runs.Add(run);
            if (rank.Transport.RootSays(run is { Result.Completed: false })) break;
        }

        var comparison = new Comparison(runs);
        if (rank.IsRoot) rank.Deliver("compare.json", comparison.WriteJson, comparison.WriteTable);
        Protocol[] dissenters = [.. comparison.Dissenters.Select(run => run.Result.Protocol)];
        long first = rank.Transport.FromRoot(Array.IndexOf(protocols, dissenters.FirstOrDefault()));
        if (first < 0) return comparison.Completed ? ExitCode.Completed : ExitCode.Stopped;

        string? place = protocols[first] is LpProtocol suspect
            ? Divergence.Find(scenario.Model, options with { Protocol = suspect }, rank.Transport, rank.Stop)
            : null;
        if (!rank.IsRoot) return ExitCode.Failed;
        rank.Log.Error(
            "The answer under {Protocols:l} differs from the sequential one.{Place:l} A handler may be using "
            + "something outside its LP's state, such as a static field, the clock or System.Random.",
            string.Join(", ", dissenters.Select(protocol => protocol.Name)),
            place is null ? "" : $" The first to record something else is {place}.");
        return ExitCode.Failed;
    }
}
