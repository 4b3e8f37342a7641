using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Pdes.Benchmarks;

/// <summary>
/// The same work on ROSS, ROOT-Sim and Sim#, where the user has built them. Ours is timed as each of them is.
/// </summary>
static partial class Peers
{
    const int Ranks = 2;

    // The values of ROSS's --synch.
    const int Conservative = 2;
    const int Optimistic = 3;

    static readonly Workload[] Shared =
    [
        new("phold-small", Lps: 1024, EventsPerLp: 16, Lookahead: 0.1, End: 1000, LongEnd: 8000, Target: 5),
        new("phold-zero", Lps: 1024, EventsPerLp: 16, Lookahead: 0, End: 1000, LongEnd: 8000, Target: 5),
        new("phold-large", Lps: 262_144, EventsPerLp: 4, Lookahead: 0.1, End: 16, LongEnd: 64, Target: 20),
    ];

    public static IEnumerable<Row> Rows(FileInfo? ross, FileInfo? rootSim, FileInfo? simSharp) =>
    [
        .. ross is null ? [] : Shared.SelectMany(work => AgainstRoss(ross, work)),
        .. rootSim is null ? [] : Shared.SelectMany(work => AgainstRootSim(rootSim, work)),
        Queue(simSharp),
    ];

    /// <summary>With no lookahead auto may stay on one core, so optimism is also set against optimism.</summary>
    static string[] OurProtocols(Workload work) => work.Lookahead > 0 ? ["auto"] : ["auto", "time-warp"];

    static IEnumerable<Row> AgainstRoss(FileInfo program, Workload work)
    {
        List<(string Name, Probe Rate)> peers = [("ROSS, optimistic", Ross(program, work, Optimistic))];
        if (work.Lookahead > 0) peers.Add(("ROSS, conservative", Ross(program, work, Conservative)));
        foreach (string protocol in OurProtocols(work))
        {
            Probe ours = Probe.Ours(Ranks, $"{work.Name} --protocol {protocol}");
            foreach ((string name, Probe rate) in peers)
                yield return new($"peer, {work.Name}, {protocol} : {name}", ours, rate, AtLeast: work.Target);
        }
    }

    /// <summary>It prints no rate, so both are timed from start to exit, on runs that outlast the start.</summary>
    static IEnumerable<Row> AgainstRootSim(FileInfo program, Workload work)
    {
        string arguments = $"{work.Lps} {work.EventsPerLp} 0.25 {work.Lookahead} 1 {work.LongEnd}";
        Probe theirs = StartToExit(work, _ => Succeed([program.FullName, .. arguments.Split(' ')]));
        foreach (string protocol in OurProtocols(work))
        {
            string run = $"{work.Name} --protocol {protocol} --set end={work.LongEnd}";
            Probe ours = StartToExit(work, build => build.Run(Ranks, run));
            yield return new($"peer, {work.Name}, {protocol} : ROOT-Sim, start to exit", ours, theirs, work.Target);
        }
    }

    static Row Queue(FileInfo? simSharp)
    {
        Probe ours = Probe.Ours(1, Probe.Scenario("mm2"));
        if (simSharp is null) return new("M/M/2 queue, visits", ours);
        return new("peer, M/M/2 queue : Sim#", ours, Printing(simSharp), AtLeast: 10);
    }

    /// <summary>A program that prints its own rate, in units a second.</summary>
    public static Probe Printing(FileInfo program) =>
        new(Probe.Rate, _ => double.Parse(Succeed([program.FullName]), CultureInfo.InvariantCulture) / 1e6);

    static Probe Ross(FileInfo program, Workload work, int protocol) => new(Probe.Rate, _ =>
    {
        string options = $"--synch={protocol} --nlp={work.Lps / Ranks} --start-events={work.EventsPerLp}"
            + $" --remote=0.25 --lookahead={work.Lookahead} --mean=1 --end={work.End}";
        string output = Succeed(Programs.Mpiexec(Programs.Mpich, Ranks, [program.FullName, .. options.Split(' ')]));
        string eventsPerSecond = EventRate().Match(output).Groups[1].Value;
        return double.Parse(eventsPerSecond, CultureInfo.InvariantCulture) / 1e6;
    });

    static Probe StartToExit(Workload work, Action<Build> run) => new(Probe.Rate, build =>
    {
        double expectedEvents = (double)work.Lps * work.EventsPerLp * work.LongEnd;
        var wall = Stopwatch.StartNew();
        run(build);
        return expectedEvents / wall.Elapsed.TotalSeconds / 1e6;
    });

    public static string Succeed(string[] command)
    {
        // ROSS leaves a file where it runs.
        using var scratch = new Scratch();
        using var child = new Child(["env", "--chdir", scratch.Folder, .. command]);
        Exit exit = child.Wait(TimeSpan.FromMinutes(10));
        if (exit.Code != 0) throw new InvalidOperationException($"{string.Join(' ', command)} failed: {exit.Error}");
        return exit.Output;
    }

    [GeneratedRegex(@"Event Rate \(events/sec\)\s+([\d.]+)")]
    private static partial Regex EventRate();

    sealed record Workload(
        string Name, int Lps, int EventsPerLp, double Lookahead, int End, int LongEnd, double Target);
}
