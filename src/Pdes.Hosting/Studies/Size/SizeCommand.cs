using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Size;

sealed class SizeCommand : ICommand
{
    readonly Argument<string> scenario = CommandKit.Scenario();
    readonly Argument<string> key = CommandKit.Required("KEY", "The key to size, as --set names it.");
    readonly Option<string> atMost = Flag(isUpper: true, "The goal: the top of the interval is at most VALUE.");
    readonly Option<string> atLeast = Flag(isUpper: false, "The goal: its bottom is at least VALUE.");

    public SavedKind Saves { get; } =
        SavedKind.Of<SizeResult>("size.json", "Size", size => new SizeReport(size).Blocks());

    public Command Define(CommandKit kit)
    {
        Options options = kit.Options;
        var command = new Command("size", "Find the least whole value of a key that meets a goal.")
        {
            scenario, key, atMost, atLeast, options.Set, options.Partition, options.Precision, options.NoRebalance,
        };
        foreach (Option option in options.Protocol.All.Append(options.CheckpointEvery)) command.Options.Add(option);
        return kit.OnRanks(command, parsed =>
        {
            var request = new ScenarioRequest(parsed.GetRequiredValue(scenario), options.OverridesOf(parsed));
            var question = new SizeQuestion(
                request, parsed.GetRequiredValue(key), GoalOf(parsed), options.RunRequestOf(parsed),
                MayChooseProtocol: options.Protocol.LeavesChoice(parsed));
            var terms = new StudyTerms(options.CheckpointSecondsOf(parsed, options.Out));
            return (rank, presenter) => Study.Conduct(rank, terms, study => Run(question, study, presenter));
        });
    }

    static Option<string> Flag(bool isUpper, string description) =>
        new(Goal.OptionFor(isUpper)) { HelpName = "METRIC=VALUE", Description = description };

    Goal GoalOf(ParseResult parsed)
    {
        if (parsed.Has(atMost) == parsed.Has(atLeast))
            throw Refuse("size needs one goal, such as --at-most loss_probability=1e-9, or one with --at-least.");
        Option<string> given = parsed.Has(atMost) ? atMost : atLeast;
        string text = parsed.GetRequiredValue(given);
        Goal goal = Goal.Parse(text, isUpper: given == atMost)
            ?? throw Refuse($"{given.Name}: '{text}' is not METRIC=VALUE, with a number, a time or a percentage.");
        return goal is { IsOnChance: true, Bound.Value: < 0 or > 1 }
            ? throw Refuse($"{goal.Option}: a probability lies between 0 and 1. A percentage needs its % sign.")
            : goal;

        static BadInputException Refuse(string problem) => new(problem);
    }

    ExitCode Run(SizeQuestion question, Study study, Presenter presenter)
    {
        Finding finding = new Sizer(question, study).Find();
        SizeResult size = finding.ToResult();
        presenter.Deliver(Saves, size, new SizeReport(size).WriteText);
        if (finding.WasStopped) return ExitCode.Stopped;
        return finding.Answer is null ? ExitCode.Failed : ExitCode.Completed;
    }
}
