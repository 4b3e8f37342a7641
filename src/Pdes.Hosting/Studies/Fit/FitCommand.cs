using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Fit;

sealed class FitCommand : ICommand
{
    readonly Argument<string> file = CommandKit.Required("FILE", "A table, a workbook or a capture.");
    readonly Option<string> kind = OptionKinds.Choice<FitKind>("--as", "What to fit. Default: duration.");
    readonly Option<string> every = OptionKinds.Time("--every", "For rates, the length of a period. Default: 1h.");

    readonly Option<string> cycle =
        OptionKinds.Time(
            "--cycle", "For rates, the time after which they repeat. Default: 1d, or 7d if weekdays differ.");

    readonly DataFlags data = new();

    public SavedKind Saves { get; } =
        SavedKind.Of<FitResult>("fit.json", fit => $"A fit to {fit.Inputs[0].File}", fit => fit.Blocks());

    public Command Define(CommandKit kit)
    {
        var command = new Command("fit", "Fit a distribution, rates by the hour or bursty traffic to a file.")
        {
            file, kind, every, cycle,
        };
        foreach (Option option in data.All) command.Options.Add(option);
        return kit.OnRanks(command, parsed =>
        {
            FitKind asked = parsed.ChoiceOf<FitKind>(kind) ?? FitKind.Duration;
            if (asked != FitKind.Rates && (parsed.Has(every) || parsed.Has(cycle)))
                throw new BadInputException("--every and --cycle go with --as rates.");
            return (rank, presenter) => Study.Conduct(rank, new(), _ => Run(asked, parsed, presenter));
        });
    }

    ExitCode Run(FitKind asked, ParseResult parsed, Presenter presenter)
    {
        double? TimeOf(Option<string> option) => parsed.GetValue(option) is { } text
            ? Units.NumberOrSeconds(text)
            : null;
        using var source = new DataSource(data.TableOf(parsed, parsed.GetRequiredValue(file)));
        if (asked != FitKind.Traffic && (source.Has("size") || source.Has("service") || source.Has("class")))
            throw new BadInputException("--size, --service and --class go with --as traffic.");
        if (source.Has("size") && source.Has("service"))
            throw new BadInputException("Give either --size, for a link, or --service, for a station.");
        FitResult fit = asked switch
        {
            FitKind.Duration => new DurationFit(source).Result(),
            FitKind.Rates => new RatesFit(source, TimeOf(every), TimeOf(cycle)).Result(),
            _ => new TrafficFit(source).Result(),
        };
        presenter.Deliver(Saves, fit, fit.WriteText);
        return ExitCode.Completed;
    }
}
