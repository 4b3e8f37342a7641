using System.Diagnostics;

namespace Pdes.Benchmarks;

/// <summary>The call centre with hourly rates and shifts, and the rate at which records are written.</summary>
static class Operations
{
    public static IEnumerable<Row> Rows()
    {
        yield return new("call-centre-day, visits", Probe.Ours(1, "call-centre-day --set end=4000d"), AtLeast: 5);
        foreach (int ranks in (int[])[1, 2])
        {
            Probe rows = Records(ranks, "jackson --set end=3e6");
            yield return new($"records, rows of jackson's visits, with the run, on {ranks}", rows, AtLeast: 5);
        }

        yield return new("records, rows of jackson's visits, less the run", RecordsAlone(), AtLeast: 5);
    }

    static Probe Records(int ranks, string arguments) => new(Probe.Rate, build =>
    {
        (long rows, double seconds) = Write(build, ranks, arguments);
        return rows / seconds / 1e6;
    });

    static Probe RecordsAlone() => new(Probe.Rate, build =>
    {
        const string Run = "jackson --set end=3e6";
        (long rows, double seconds) = Write(build, ranks: 1, Run);
        var wall = Stopwatch.StartNew();
        build.Run(1, Run);
        return rows / (seconds - wall.Elapsed.TotalSeconds) / 1e6;
    });

    /// <summary>From start to exit, so that the file is whole.</summary>
    static (long Rows, double Seconds) Write(Build build, int ranks, string arguments)
    {
        using var scratch = new Scratch();
        var wall = Stopwatch.StartNew();
        build.Run(ranks, $"{arguments} --records --out {scratch["run"]}");
        double seconds = wall.Elapsed.TotalSeconds;
        return (File.ReadLines(scratch["run/records/jobs.csv"]).LongCount() - 1, seconds);
    }
}
