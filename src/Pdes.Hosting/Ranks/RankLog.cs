using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Sinks.SystemConsole.Themes;

namespace Pdes.Hosting.Ranks;

/// <summary>
/// Every line names its rank. Standard error shows rank 0 and anyone's warnings; a rank's own file has all its lines.
/// </summary>
static class RankLog
{
    const string RankProperty = "Rank";
    const string Line = "[rank {Rank}] {Level:w}: {Message:lj}{NewLine}{Exception}";
    const string TimedLine = "{Timestamp:O} " + Line;

    public static Logger ToStandardError(bool verbose) => new LoggerConfiguration()
        .MinimumLevel.Is(verbose ? LogEventLevel.Debug : LogEventLevel.Information)
        .Filter.ByIncludingOnly(line => IsShown(line, verbose))
        .WriteTo.Console(
            outputTemplate: Line,
            formatProvider: CultureInfo.InvariantCulture,
            theme: ConsoleTheme.None,
            standardErrorFromLevel: LogEventLevel.Verbose)
        .CreateLogger();

    public static Logger ForRank(ILogger standardError, int rank, string? file = null)
    {
        LoggerConfiguration log = new LoggerConfiguration()
            .MinimumLevel.Debug()
            .Enrich.WithProperty(RankProperty, rank)
            .WriteTo.Logger(standardError);
        if (file is not null)
            log.WriteTo.File(file, outputTemplate: TimedLine, formatProvider: CultureInfo.InvariantCulture);
        return log.CreateLogger();
    }

    static bool IsShown(LogEvent line, bool verbose)
    {
        if (line.Level >= LogEventLevel.Warning) return true;
        return line.Properties.GetValueOrDefault(RankProperty) is ScalarValue rank && (verbose || rank.Value is 0);
    }
}
