using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Reproduce;

sealed class ReproduceCommand(IReadOnlyList<Paper> papers) : ICommand
{
    const string Title = "The papers reproduced";

    public SavedKind Saves { get; } = SavedKind.Of<Document>("reproduce.json", Title, document => document.Blocks);

    public Command? Define(CommandKit kit)
    {
        if (papers.Count == 0) return null;
        Argument<string> name = CommandKit.Optional("PAPER", "One paper; all by default.");
        name.AcceptOnlyFromAmong([.. papers.Select(paper => paper.Name)]);
        var full = new Option<bool>("--full")
        {
            Description = "Use the papers' own sizes, which takes hours on a laptop.",
        };
        var command = new Command("reproduce", "Run the papers' experiments, and show our figures beside theirs.")
        {
            name, full, kit.Options.CheckpointEvery,
        };
        return kit.OnRanks(command, parsed =>
        {
            var terms = new StudyTerms(kit.Options.CheckpointSecondsOf(parsed, kit.Options.Out)) { IsQuiet = true };
            (string? only, bool isFull) = (parsed.GetValue(name), parsed.GetValue(full));
            return (rank, presenter) => Study.Conduct(rank, terms, study => Run(only, isFull, study, presenter));
        });
    }

    ExitCode Run(string? only, bool isFull, Study study, Presenter presenter)
    {
        var blocks = new List<Block>();
        ExitCode code = ExitCode.Completed;
        try
        {
            foreach (Paper paper in papers.Where(paper => only is null || paper.Name == only))
            {
                study.Rank.Log.Information("Running the experiments of {Paper:l}", paper.Name);
                blocks.Add(new Heading(paper.Title));
                foreach (Block block in paper.Run(new(study, isFull))) blocks.Add(block);
            }
        }
        catch (OperationCanceledException)
        {
            blocks.Add(new Prose("Stopped here, before the experiments were done."));
            code = ExitCode.Stopped;
        }

        var document = new Document(Title, blocks);
        presenter.Deliver(Saves, document, document.WriteText);
        return code;
    }
}
