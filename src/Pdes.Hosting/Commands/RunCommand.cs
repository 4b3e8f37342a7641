using System.CommandLine;
using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Records;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Commands;

sealed class RunCommand : ICommand
{
    public SavedKind Saves => SingleRun.Kind;

    public Command Define(CommandKit kit)
    {
        Options options = kit.Options;
        Option[] own =
        [
            .. options.Protocol.All, options.SampleEvery, options.Records, options.Checkpoint, options.CheckpointEvery,
            .. options.Goals.All,
        ];
        return kit.OnScenario("run", "Run one scenario.", own, (parsed, request) => Prepare(request, parsed, options));
    }

    static RankWork Prepare(ScenarioRequest request, ParseResult parsed, Options given)
    {
        RunRequest how = given.RunRequestOf(parsed);
        double checkpointSeconds = given.CheckpointSecondsOf(parsed, given.Checkpoint);
        bool keepsRecords = parsed.GetValue(given.Records);
        string? checkpointPath = parsed.GetValue(given.Checkpoint);
        Goals goals = given.Goals.Of(parsed);
        return (rank, presenter) =>
        {
            LoadedScenario loaded = rank.Loader.Load(request, rank.Transport);
            rank.WarnAbout(loaded.Scenario);
            Model model = loaded.Scenario.Model;
            if (goals.All is not []) rank.Transport.OnRoot(() => goals.CheckedFor(model));
            RunOptions options = how.For(model);
            bool keepsRows =
                keepsRecords || (rank.Folder is not null && RecordKeeper.IsNeededForResult(model, options));
            using RecordKeeper? records = keepsRows
                ? RecordKeeper.Open(model, options, rank.Folder!, saved: null, rank.Transport, keepsAll: keepsRecords)
                : null;
            var run = new SingleRun(rank, presenter, checkpointSeconds) { Goals = goals };
            using CheckpointFolder? folder = checkpointPath is null ? null : run.OpenEmpty(checkpointPath);
            return run.RunAndShow(loaded, new(loaded.Scenario, options) { Records = records }, folder);
        };
    }
}
