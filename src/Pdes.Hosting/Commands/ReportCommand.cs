using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Serilog.Core;

namespace Pdes.Hosting.Commands;

static class ReportCommand
{
    public static ExitCode Run(string folder, TextWriter output, TextWriter error)
    {
        try
        {
            using Logger standardError = RankLog.ToStandardError(verbose: false);
            using Logger log = RankLog.ForRank(standardError, rank: 0);
            using var results = new OutputFolder(folder, () => log);
            output.WriteLine(results.Claim().SaveReport());
            return ExitCode.Completed;
        }
        catch (Exception failure)
            when (failure is BadInputException or InvalidDataException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {failure.Message}");
            return ExitCode.BadInput;
        }
    }
}
