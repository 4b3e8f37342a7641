using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Reports;
using static Pdes.Hosting.Output.CsvTable;

namespace Pdes.Hosting.Studies.Contrast;

sealed class ContrastCommand : ICommand
{
    readonly Argument<string> first = CommandKit.Scenario();
    readonly Argument<string> second = CommandKit.Optional("OTHER", "The second design, if it has a file of its own.");

    readonly Option<string[]> changes = new("--with")
    {
        HelpName = "KEY=VALUE",
        Description = "What the second design changes, written as for --set. Repeatable.",
    };

    public SavedKind Saves { get; } = SavedKind.Of<ContrastResult>(
        "contrast.json",
        contrast => contrast.Results.FirstOrDefault()?.Title ?? "Two designs compared",
        contrast => new ContrastReport(contrast).Blocks());

    public Command Define(CommandKit kit)
    {
        Options options = kit.Options;
        var command = new Command("contrast", "Say which of two designs is better, from runs on the same numbers.")
        {
            first, second, changes, options.Set, options.Partition, options.NoRebalance, options.Precision,
            options.PrecisionOf, options.CheckpointEvery,
        };
        foreach (Option option in options.Protocol.All) command.Options.Add(option);
        return kit.OnRanks(command, parsed =>
        {
            var one = new ScenarioRequest(parsed.GetRequiredValue(first), options.OverridesOf(parsed));
            (string? other, string[] changed) = (parsed.GetValue(second), parsed.GetValue(changes) ?? []);
            if (other is null && changed is [])
                throw new BadInputException("contrast needs a second design: another scenario, or --with KEY=VALUE.");
            var question =
                new ContrastQuestion(one, one with { Name = other ?? one.Name }, changed, options.RunRequestOf(parsed));
            var terms = new StudyTerms(options.CheckpointSecondsOf(parsed, options.Out));
            return (rank, presenter) => Study.Conduct(rank, terms, study => Run(question, study, presenter));
        });
    }

    static string[] RowOf(string metric, DifferenceResult difference) =>
        [metric, Cell(difference.Value), Cell(difference.Low), Cell(difference.High), Cell(difference.Trusted)];

    ExitCode Run(ContrastQuestion question, Study study, Presenter presenter)
    {
        ContrastResult contrast = new Contraster(question, study).Run();
        ResultFile table = CsvTable.File(
            "differences.csv",
            ["metric", "value", "low", "high", "trusted"],
            contrast.Differences.Select(pair => RowOf(pair.Key, pair.Value)));
        presenter.Deliver(Saves, contrast, new ContrastReport(contrast).WriteText, table);
        return contrast.Status == Status.Stopped ? ExitCode.Stopped : ExitCode.Completed;
    }
}
