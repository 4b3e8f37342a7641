using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Studies.Reproduce;

namespace Pdes.Hosting.Commands;

static class CommandList
{
    /// <summary>In the order of the help, and of the sections of a report.</summary>
    public static ICommand[] All(IReadOnlyList<Paper> papers) =>
    [
        new RunCommand(),
        new Studies.Size.SizeCommand(),
        new Studies.Optimize.OptimizeCommand(),
        new Studies.Contrast.ContrastCommand(),
        new Studies.Sweep.SweepCommand(),
        new Studies.Fit.FitCommand(),
        new Studies.Compare.CompareCommand(),
        new ResumeCommand(),
        new ReportCommand(),
        new ExamplesCommand(),
        new DoctorCommand(),
        new CoresCommand(),
        new ProgressCommand(),
        new ReproduceCommand(papers),
    ];
}
