using System.Diagnostics;
using Serilog;
using Spectre.Console;

namespace Pdes.Hosting.Ranks;

/// <summary>Shows a run's progress: a bar on a terminal, and a line now and then elsewhere.</summary>
/// <param name="remarksMade">Shared by the runs of one command, so that each remark is made once.</param>
sealed class RunMonitor(RunSettings settings, ILogger log, IRunObserver stop, bool isRoot, HashSet<string> remarksMade)
    : IRunObserver
{
    const double FirstLineSeconds = 2;
    const double MaxSecondsBetweenLines = 60;

    // From the first event on, as set-up says nothing of the time to go.
    readonly Stopwatch wall = new();
    double nextLineSeconds = FirstLineSeconds;
    Func<ProgressTask>? addBar;
    ProgressTask? bar;
    double? firstDone;

    public bool WantsStop => stop.WantsStop;

    public T Watch<T>(Func<RunMonitor, T> run) => isRoot && !Console.IsErrorRedirected ? WithBar(run) : run(this);

    public void Planned(RunPlan plan)
    {
        if (!isRoot) return;
        IEnumerable<string> remarks = plan.Reason is { } reason
            ? [$"Using {plan.Protocol}: {reason}."]
            : plan.Remarks;
        foreach (string remark in remarks.Where(remarksMade.Add)) log.Information("{Remark:l}", remark);
    }

    public void Progressed(RunProgress progress)
    {
        double done = (double)progress.Position / progress.Extent;
        wall.Start();
        double seconds = wall.Elapsed.TotalSeconds;
        firstDone ??= done;
        if (addBar is not null)
        {
            bar ??= addBar();
            bar.Value = done;
            bar.Description = progress.Width is { } width ? $"within {width:0.0%}" : "running";
        }
        else if (seconds >= nextLineSeconds && done > firstDone && done < 1)
        {
            nextLineSeconds = seconds + Math.Min(seconds, MaxSecondsBetweenLines);
            double secondsToGo = seconds * (1 - done) / (done - firstDone.Value);
            string outlook = progress.Width is { } width
                ? $"the interval is within {width:0.0%}"
                : $"about {secondsToGo:0} s to go";
            log.Information("At {Place:l} ({Percent:0.0}%), {Outlook:l}", Place(progress), 100 * done, outlook);
        }
    }

    public void Printed(string line) => log.Information("{Line:l}", line);

    string Place(RunProgress progress)
    {
        if (progress.CountsSegments) return $"segment {progress.Position} of {progress.Extent}";
        string Time(long ticks) => Numerals.Number(settings.Time.ToTime(ticks));
        return $"time {Time(progress.Position)} of {Time(progress.Extent)}";
    }

    T WithBar<T>(Func<RunMonitor, T> run) => Terminal.For(Console.Error, isTerminal: true).Progress()
        .AutoClear(true)
        .Columns(
            new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
        .Start(progress =>
        {
            addBar = () => progress.AddTask("running", maxValue: 1);
            return run(this);
        });
}
