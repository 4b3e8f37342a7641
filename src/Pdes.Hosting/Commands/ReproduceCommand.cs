using Pdes.Hosting.Documents;
using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Commands;

sealed class ReproduceCommand(IReadOnlyList<Paper> papers, bool isFull) : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        var lab = new Lab(rank, isFull);
        if (!rank.IsRoot)
        {
            lab.Assist();
            return ExitCode.Completed;
        }

        var blocks = new List<Block>();
        ExitCode code = ExitCode.Completed;
        try
        {
            foreach (Paper paper in papers)
            {
                rank.Log.Information("Running the experiments of {Paper:l}", paper.Name);
                blocks.Add(new Heading(paper.Title));
                foreach (Block block in paper.Run(lab)) blocks.Add(block);
            }
        }
        catch (OperationCanceledException)
        {
            blocks.Add(new Prose("Stopped here, before the experiments were done."));
            code = ExitCode.Stopped;
        }

        lab.Dismiss();
        var document = new Document("The papers reproduced", blocks);
        rank.Deliver("reproduce.json", document.WriteJson, document.WriteText);
        return code;
    }
}
