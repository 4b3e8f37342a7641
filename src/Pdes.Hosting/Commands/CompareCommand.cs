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
            if (rank.Transport.RootSays(run is { Result.Completed: false })) break;
        }

        var comparison = new Comparison(runs);
        Protocol[] dissenters = [.. comparison.Dissenters.Select(run => run.Result.Protocol)];
        if (rank.IsRoot) rank.Deliver("compare.json", ResultJson.Text(comparison.WriteJson), comparison.WriteTable);

        var first = (Protocol)rank.Transport.FromRoot((long)dissenters.FirstOrDefault(Protocol.Auto));
        if (first == Protocol.Auto) return comparison.Completed ? ExitCode.Completed : ExitCode.Stopped;

        // Relaxation has no LPs to trace.
        string? place = first == Protocol.Relaxation ? null : Divergence.Find(scenario.Model, options with { Protocol = first }, rank.Transport, rank.Stop);
        if (!rank.IsRoot) return ExitCode.Failed;
        rank.Log.Error(
            "The answer under {Protocols:l} differs from the sequential one.{Place:l} A handler may be using something outside its LP's state, such as a static field, the clock or System.Random.",
            string.Join(", ", dissenters.Select(protocol => Names.Kebab(protocol))), place is null ? "" : $" The first to record something else is {place}.");
        return ExitCode.Failed;
    }
}
