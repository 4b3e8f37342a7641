using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Size;

sealed class SizeCommand : ICommand
{
    readonly Argument<string> scenario = CommandKit.Scenario();
    readonly Argument<string> key = CommandKit.Required("KEY", "The key to size, as --set names it.");
    readonly Option<bool> largest = new("--largest") { Description = "Find the greatest value, and not the least." };

    readonly Option<string> step = new("--step")
    {
        HelpName = "S",
        Description = "Try only multiples of this, such as 0.5, 30s or 10Mbps.",
    };

    public SavedKind Saves { get; } = SavedKind.Of<SizeResult>(
        "size.json",
        size => size.Points.Select(point => point.Result?.Title).OfType<string>().FirstOrDefault()
            ?? $"Sizing {size.Key}",
        size => new SizeReport(size).Blocks());

    public Command Define(CommandKit kit)
    {
        Options options = kit.Options;
        var command = new Command("size", "Find the least or the greatest value of a key that meets some goals.")
        {
            scenario, key, largest, step, options.Set, options.Partition, options.Precision, options.NoRebalance,
        };
        Option[] shared = [.. options.Goals.All, .. options.Protocol.All, options.CheckpointEvery];
        foreach (Option option in shared) command.Options.Add(option);
        return kit.OnRanks(command, parsed =>
        {
            var request = new ScenarioRequest(parsed.GetRequiredValue(scenario), options.OverridesOf(parsed));
            var question = new SizeQuestion(
                request, parsed.GetRequiredValue(key), options.Goals.Of(parsed, neededBy: "size"),
                options.RunRequestOf(parsed), MayChooseProtocol: options.Protocol.LeavesChoice(parsed))
            {
                SeeksGreatest = parsed.GetValue(largest),
                Step = parsed.GetValue(step) is { } text ? Ladder.Parse(text, step.Name) : null,
            };
            var terms = new StudyTerms(options.CheckpointSecondsOf(parsed, options.Out));
            return (rank, presenter) => Study.Conduct(rank, terms, study => Run(question, study, presenter));
        });
    }

    ExitCode Run(SizeQuestion question, Study study, Presenter presenter)
    {
        SizeResult size = question.Answer(study);
        presenter.Deliver(Saves, size, new SizeReport(size).WriteText);
        if (size.Status == Status.Stopped) return ExitCode.Stopped;
        return size.Value is null ? ExitCode.Failed : ExitCode.Completed;
    }
}
