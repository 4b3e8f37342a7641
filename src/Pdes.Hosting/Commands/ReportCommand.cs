using System.CommandLine;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;
using Serilog.Core;

namespace Pdes.Hosting.Commands;

sealed class ReportCommand : ICommand
{
    readonly Argument<string> path = CommandKit.Required("DIR", "The folder that --out named.");

    public Command Define(CommandKit kit) => kit.Alone(
        new("report", "Write report.html from saved results.") { path },
        (parsed, output) => FileFailure.Refuse(() =>
        {
            using Logger standardError = RankLog.ToStandardError(verbose: false);
            using Logger log = RankLog.ForRank(standardError, rank: 0);
            using var folder = new OutputFolder(parsed.GetRequiredValue(path), () => log);
            output.WriteLine(ReportPage.Save(folder.Claim(), kit.SavedKinds));
        }));
}
