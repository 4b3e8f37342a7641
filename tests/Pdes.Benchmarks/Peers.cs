using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Pdes.Benchmarks;

/// <summary>The same PHOLD runs on ROSS and ROOT-Sim, where the user has built them.</summary>
static partial class Peers
{
    const int Ranks = 2;

    // The values of ROSS's --synch.
    const int Conservative = 2;
    const int Optimistic = 3;

    static readonly Workload[] Shared =
    [
        new("phold-small", Lps: 1024, EventsPerLp: 16, Lookahead: 0.1, End: 1000, Target: 5),
        new("phold-zero", Lps: 1024, EventsPerLp: 16, Lookahead: 0, End: 1000, Target: 5),
        new("phold-large", Lps: 262_144, EventsPerLp: 4, Lookahead: 0.1, End: 16, Target: 20),
    ];

    public static IEnumerable<Row> Rows(FileInfo? ross, FileInfo? rootSim)
    {
        foreach (Workload work in Shared)
        {
            Probe ours = Probe.Ours(Ranks, work.Name);
            List<(string Name, Probe Rate)> peers = [];
            if (ross is not null && work.Lookahead > 0)
                peers.Add(("ROSS, conservative", Ross(ross, work, Conservative)));
            if (ross is not null) peers.Add(("ROSS, optimistic", Ross(ross, work, Optimistic)));
            if (rootSim is not null) peers.Add(("ROOT-Sim", RootSim(rootSim, work)));
            foreach ((string name, Probe rate) in peers)
                yield return new($"peer, {work.Name}, auto : {name}", ours, rate, AtLeast: work.Target);

            // With no lookahead auto may stay on one core, so optimism is also set against optimism.
            if (work.Lookahead > 0) continue;
            Probe optimistic = Probe.Ours(Ranks, $"{work.Name} --protocol time-warp");
            foreach ((string name, Probe rate) in peers)
                yield return new($"peer, {work.Name}, time-warp : {name}", optimistic, rate, AtLeast: work.Target);
        }
    }

    static Probe Ross(FileInfo program, Workload work, int protocol) => new(Probe.Rate, _ =>
    {
        string options = $"--synch={protocol} --nlp={work.Lps / Ranks} --start-events={work.EventsPerLp}"
            + $" --remote=0.25 --lookahead={work.Lookahead} --mean=1 --end={work.End}";
        string output = Succeed(Programs.Mpiexec(Programs.Mpich, Ranks, [program.FullName, .. options.Split(' ')]));
        string eventsPerSecond = EventRate().Match(output).Groups[1].Value;
        return double.Parse(eventsPerSecond, CultureInfo.InvariantCulture) / 1e6;
    });

    /// <summary>It prints no rate, so this is the expected number of events over the whole process's time.</summary>
    static Probe RootSim(FileInfo program, Workload work) => new(Probe.Rate, _ =>
    {
        string arguments = $"{work.Lps} {work.EventsPerLp} 0.25 {work.Lookahead} 1 {work.End}";
        double expectedEvents = (double)work.Lps * work.EventsPerLp * work.End;
        var wall = Stopwatch.StartNew();
        Succeed([program.FullName, .. arguments.Split(' ')]);
        return expectedEvents / wall.Elapsed.TotalSeconds / 1e6;
    });

    static string Succeed(string[] command)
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

    sealed record Workload(string Name, int Lps, int EventsPerLp, double Lookahead, int End, double Target);
}
