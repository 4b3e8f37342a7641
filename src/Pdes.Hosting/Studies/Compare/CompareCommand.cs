using System.CommandLine;
using System.Text;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Compare;

sealed class CompareCommand : ICommand
{
    public SavedKind Saves { get; } =
        SavedKind.Of<Comparison>("compare.json", "Protocols compared", comparison => comparison.Blocks());

    public Command Define(CommandKit kit) => kit.OnScenario(
        "compare",
        "Run every protocol that applies, and check that the exact ones agree.",
        ownOptions: [],
        (parsed, request) =>
        {
            RunRequest how = kit.Options.RunRequestOf(parsed);
            return (rank, presenter) => Run(request, how, rank, presenter);
        });

    static Comparison Compare(ScenarioRequest request, RunRequest how, Study study)
    {
        LoadedScenario loaded = study.Rank.Loader.Read(request);
        study.Rank.WarnAbout(loaded.Scenario);
        RunOptions options = how.For(loaded.Scenario.Model);
        Protocol[] protocols = [.. new Applicability(loaded.Scenario.Model).ExactProtocols];
        if (protocols is []) throw new BadInputException("compare needs 'end' in place of 'end_arrivals'.");

        var results = new List<Result>();
        foreach (Protocol protocol in protocols.TakeWhile(_ => results is not [.., { Status: Status.Stopped }]))
            results.Add(study.Run(loaded, options with { Protocol = protocol }));
        return Comparison.Of(results);
    }

    /// <summary>Collective. Looks for the first place at which a protocol goes astray.</summary>
    static void Explain(string[] dissenters, ScenarioRequest request, RunRequest how, RankSession rank)
    {
        byte[] first = Encoding.UTF8.GetBytes(dissenters.FirstOrDefault() ?? "");
        string suspect = Encoding.UTF8.GetString(rank.Transport.Broadcast(first));
        Model model = rank.Loader.Load(request, rank.Transport).Scenario.Model;
        string? place = Protocols.Named(suspect) is LpProtocol protocol
            ? Divergence.Find(model, how.For(model) with { Protocol = protocol }, rank.Transport, rank.Stop)
            : null;
        if (!rank.IsRoot) return;
        rank.Log.Error(
            "The answer under {Protocols:l} differs from the sequential one.{Place:l} A handler may be using "
            + "something outside its LP's state, such as a static field, the clock or System.Random.",
            string.Join(", ", dissenters),
            place is null ? "" : $" The first to record something else is {place}.");
    }

    ExitCode Run(ScenarioRequest request, RunRequest how, RankSession rank, Presenter presenter)
    {
        // Its point is the times, so no run is taken from an earlier command.
        Comparison? comparison = Study.Conduct(rank, new(), study => Compare(request, how, study));
        if (comparison is not null) presenter.Deliver(Saves, comparison, comparison.WriteTable);
        if (rank.Transport.RootSays(comparison is { Agree: true }))
            return comparison?.Status == Status.Stopped ? ExitCode.Stopped : ExitCode.Completed;
        Explain([.. comparison?.Dissenters() ?? []], request, how, rank);
        return ExitCode.Failed;
    }
}
