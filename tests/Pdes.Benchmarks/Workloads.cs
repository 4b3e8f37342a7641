using static Pdes.Benchmarks.Probe;

namespace Pdes.Benchmarks;

/// <summary>What is measured, and the targets.</summary>
static class Workloads
{
    public static readonly Probe SmallPhold = Baseline("phold", "1024 16 0.25 0.1 1 1000");

    public static IEnumerable<Row> Rows() => [.. Atm("atm-8", "8 60 140 2 0.5 160 1e7"), .. Atm("atm-24", "24 60 140 6 0.5 40 1e7"), .. LongAtm(), .. Phold(), .. Networks(), .. OverTcp(), .. OnBusyCores(), .. Costs()];

    static IEnumerable<Row> Atm(string example, string baselineArguments)
    {
        Probe baseline = Baseline("atm", baselineArguments), one = Ours(1, example), two = Ours(2, example);
        yield return new($"{example}, 1 rank : C++", one, baseline, AtLeast: 3);
        yield return new($"{example}, 2 ranks : C++", two, baseline, AtLeast: 5.5);
        yield return new($"{example}, 2 ranks : 1 rank", two, one, AtLeast: 1.9);
        yield return new($"{example}, 8 ranks : 2 ranks", Ours(8, example), two, AtLeast: 0.8);
        yield return new($"{example}, packets : cell by cell", one, Ours(1, $"{example} --set packets=false"));
    }

    /// <summary>The named runs last some 50 ms. These tell what the method loses from what the machine does.</summary>
    static IEnumerable<Row> LongAtm()
    {
        const string Run = "atm-8 --set end=2e8";
        Probe one = Ours(1, Run), two = Ours(2, Run);
        yield return new("atm-8, 20 × end, 2 ranks : 1 rank", two, one);
        yield return new("atm-8, 20 × end, two separate runs at once : 1 rank", TwoAtOnce(Run), one);
        yield return new("atm-8, 20 × end, 8 ranks : 2 ranks", Ours(8, Run), two);
    }

    static IEnumerable<Row> Phold()
    {
        yield return new("phold-small, sequential : C++", Ours(1, "phold-small --protocol sequential"), SmallPhold, AtLeast: 3.5);
        foreach (string protocol in (string[])["window", "null-message"])
        {
            Probe two = Ours(2, $"phold-small --protocol {protocol}");
            yield return new($"phold-small, {protocol}, 2 ranks : C++", two, SmallPhold, AtLeast: 6);
            yield return new($"phold-small, {protocol}, 8 ranks : 2 ranks", Ours(8, $"phold-small --protocol {protocol}"), two, AtLeast: 0.3);
        }

        yield return new("phold-small, auto, 8 ranks : 2 ranks", Ours(8, "phold-small"), Ours(2, "phold-small"), AtLeast: 0.3);
        yield return new("phold-zero, time-warp, 2 ranks : C++", Ours(2, "phold-zero --protocol time-warp"), Baseline("phold", "1024 16 0.25 0.0 1 1000"), AtLeast: 2.5);
        yield return new("phold-large, window, 2 ranks : C++", Ours(2, "phold-large --protocol window"), Baseline("phold", "262144 4 0.25 0.1 1 16"), AtLeast: 9);
    }

    static IEnumerable<Row> Networks()
    {
        yield return new("jackson, sequential, station visits : C++ phold-small", Ours(1, "jackson --protocol sequential --set end=3e6"), SmallPhold, AtLeast: 1.43);
        foreach (int packets in (int[])[1, 4, 16, 64])
        {
            string large = $"cqn --set switches=256 --set servers_per_tandem=64 --set packets_per_server={packets} --set end=200 --set warmup=0";
            Probe sequential = RunSeconds(1, large);
            foreach (string protocol in (string[])["null-message", "window", "time-warp", "lookback", "lookback-eit", "hybrid-lookback", "lookahead-eit"])
                yield return new($"cqn, {packets} packets a server, sequential : {protocol} on 2 ranks", sequential, RunSeconds(2, $"{large} --protocol {protocol}"));
        }

        foreach (int capacity in (int[])[4, 64, 256])
        {
            string dropping = $"cqn --protocol lookback --set capacity={capacity} --set packets_per_server={capacity} --set arrivals={{dist='exponential',mean=2}} --set end=8000 --set warmup=0";
            yield return new($"cqn, capacity {capacity}, lookback on 1 rank, eager : lazy", RunSeconds(1, $"{dropping} --set evaluation=eager"), RunSeconds(1, dropping));
        }

        foreach (string protocol in (string[])["recurrent-state", "replications"])
        {
            string segments = $"central-server --protocol {protocol} --set end=5e4";
            yield return new($"central-server, {protocol}, time on 1 rank : 2 ranks", RunSeconds(1, segments), RunSeconds(2, segments), AtLeast: 1.8);
        }
    }

    static IEnumerable<Row> OverTcp() =>
        from run in (string[])["atm-8", "phold-small --protocol window", "phold-small --protocol null-message", "phold-large --protocol window", "phold-zero --protocol time-warp"]
        select new Row($"{run.Replace(" --protocol", ",", StringComparison.Ordinal)}, time over TCP : shared memory", TcpSeconds(run), RunSeconds(2, run));

    static IEnumerable<Row> OnBusyCores()
    {
        const string Run = "phold-small --protocol null-message";
        foreach (int threads in (int[])[2, 8])
        {
            Probe idle = BesideBusyPrograms(0, threads, Run);
            foreach (int programs in (int[])[2, 4])
                yield return new($"phold-small, null-message, {threads} threads, beside {programs} busy programs : idle", BesideBusyPrograms(programs, threads, Run), idle);
        }
    }

    static IEnumerable<Row> Costs()
    {
        const string Trivial = "atm-8 --set end=10";
        yield return new("start-up, alone", WallSeconds(1, Trivial), AtMost: 0.3);
        yield return new("start-up, 2 ranks", WallSeconds(2, Trivial), AtMost: 0.5);
        yield return new("default job, 8 ranks, start to exit", WallSeconds(8, "atm-8"), AtMost: 2);
        yield return new("sweep of 8 buffer sizes : one run", SweepSeconds("atm-8 --vary buffer=20:160:20"), RunSeconds(1, "atm-8"), AtMost: 1.5);
        yield return new("memory, atm-8 with end and interval 1e9, a rank", PeakMegabytes(2, "atm-8 --set end=1e9 --set interval=1e9"), AtMost: 150);
        yield return new("memory, phold-large on 1 rank", PeakMegabytes(1, "phold-large"), AtMost: 200);
        yield return new("growth, time of phold-small, 10 × end : 1 ×", RunSeconds(2, "phold-small --set end=1e4"), RunSeconds(2, "phold-small"), AtMost: 11);
        yield return new("growth, memory of phold-small, 10 × end : 1 ×", PeakMegabytes(2, "phold-small --set end=1e4"), PeakMegabytes(2, "phold-small"), AtMost: 1.1);
        yield return new(
            "growth, memory of phold-zero, time-warp, 10 × end : 1 ×",
            PeakMegabytes(2, "phold-zero --protocol time-warp --set end=1e4"), PeakMegabytes(2, "phold-zero --protocol time-warp"), AtMost: 1.1);
    }
}
