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
            output.WriteLine(new OutputFolder(folder, () => log).SaveReport());
            return ExitCode.Completed;
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {failure.Message}");
            return ExitCode.BadInput;
        }
    }
}
