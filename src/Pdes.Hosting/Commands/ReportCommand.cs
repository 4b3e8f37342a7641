using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Commands;

static class ReportCommand
{
    public static ExitCode Run(string folder, TextWriter output, TextWriter error)
    {
        try
        {
            output.WriteLine(ReportPage.Write(folder));
            return ExitCode.Completed;
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {failure.Message}");
            return ExitCode.BadInput;
        }
    }
}
