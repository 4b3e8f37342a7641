using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Optimize;

sealed class OptimizeCommand : ICommand
{
    const int MostRuns = 4096;

    readonly Argument<string> scenario = CommandKit.Scenario();

    readonly Option<string[]> choose = new("--choose")
    {
        HelpName = "KEY=LOW:HIGH@COST",
        Description = "A key to choose a whole value for, and the cost of a unit of it, by default 1. Repeatable.",
        Required = true,
    };

    readonly Option<string> mostRuns = OptionKinds.Whole(
        "--most-runs", "N", $"The most runs for a close call. Default: {OptimizeQuestion.DefaultMostRuns}.", MostRuns);

    public SavedKind Saves { get; } = SavedKind.Of<OptimizeResult>(
        "optimize.json",
        search => search.Title ?? "The cheapest design",
        search => new OptimizeReport(search).Blocks());

    public Command Define(CommandKit kit)
    {
        Options options = kit.Options;
        var command = new Command("optimize", "Find the values of some keys that meet the goals at the least cost.")
        {
            scenario, choose, mostRuns, options.Set, options.CheckpointEvery,
        };
        foreach (Option option in options.Goals.All.Concat(options.Protocol.All)) command.Options.Add(option);
        return kit.OnRanks(command, parsed =>
        {
            var question = new OptimizeQuestion(
                new(parsed.GetRequiredValue(scenario), options.OverridesOf(parsed)),
                Space.Parse(parsed.GetRequiredValue(choose)), options.Goals.Of(parsed, neededBy: "optimize"),
                options.RunRequestOf(parsed), MayChooseProtocol: options.Protocol.LeavesChoice(parsed))
            {
                MostRuns = (int?)parsed.NumberOf(mostRuns) ?? OptimizeQuestion.DefaultMostRuns,
            };
            var terms = new StudyTerms(options.CheckpointSecondsOf(parsed, options.Out)) { IsQuiet = true };
            return (rank, presenter) => Study.Conduct(rank, terms, study => Run(question, study, presenter));
        });
    }

    ExitCode Run(OptimizeQuestion question, Study study, Presenter presenter)
    {
        OptimizeResult search = new Optimizer(question, study).Run();
        presenter.Deliver(Saves, search, new OptimizeReport(search).WriteText);
        if (search.Status == Status.Stopped) return ExitCode.Stopped;
        return search.Values is null ? ExitCode.Failed : ExitCode.Completed;
    }
}
