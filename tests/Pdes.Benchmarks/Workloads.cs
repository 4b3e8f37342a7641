using static Pdes.Benchmarks.Probe;

namespace Pdes.Benchmarks;

/// <summary>What is measured, and the targets.</summary>
static class Workloads
{
    public static readonly Probe SmallPhold = Baseline("phold", "1024 16 0.25 0.1 1 1000");

    public static IEnumerable<Row> Rows() =>
    [
        .. Atm("atm-8", "8 60 140 2 0.5 160 1e7", onOne: 7, onTwo: 13),
        .. Atm("atm-24", "24 60 140 6 0.5 40 1e7", onOne: 3, onTwo: 5.5),
        .. LongAtm(),
        .. PholdSmall(),
        .. PholdZero(),
        .. PholdLarge(),
        Jackson(),
        .. CqnProtocols(),
        .. CqnEvaluation(),
        .. CentralServer(),
        .. OverTcp(),
        .. OnBusyCores(),
        .. Times(),
        .. Memory(),
        .. Growth(),
    ];

    static IEnumerable<Row> Atm(string example, string baselineArguments, double onOne, double onTwo)
    {
        Probe baseline = Baseline("atm", baselineArguments);
        Probe one = Ours(1, example);
        Probe two = Ours(2, example);
        yield return new($"{example}, 1 rank : C++", one, baseline, AtLeast: onOne);
        yield return new($"{example}, 2 ranks : C++", two, baseline, AtLeast: onTwo);
        yield return new($"{example}, 2 ranks : 1 rank", two, one, AtLeast: 1.9);
        yield return new($"{example}, 8 ranks : 2 ranks", Ours(8, example), two, AtLeast: 0.8);
        yield return new($"{example}, packets : cell by cell", one, Ours(1, $"{example} --set packets=false"));
    }

    /// <summary>The named runs last some 50 ms. These tell what the method loses from what the machine does.</summary>
    static IEnumerable<Row> LongAtm()
    {
        const string Run = "atm-8 --set end=5e8";
        Probe one = Ours(1, Run);
        Probe two = Ours(2, Run);
        yield return new("atm-8, 50 × end, 2 ranks : 1 rank", two, one, AtLeast: 1.85);
        yield return new("atm-8, 50 × end, two separate runs at once : 1 rank", TwoAtOnce(Run), one);
        yield return new("atm-8, 50 × end, 8 ranks : 2 ranks", Ours(8, Run), two);
    }

    static IEnumerable<Row> PholdSmall()
    {
        Probe sequential = Ours(1, "phold-small --protocol sequential");
        yield return new("phold-small, sequential : C++", sequential, SmallPhold, AtLeast: 5);
        foreach (string protocol in (string[])["window", "null-message"])
        {
            string run = $"phold-small --protocol {protocol}";
            Probe two = Ours(2, run);
            yield return new($"phold-small, {protocol}, 2 ranks : C++", two, SmallPhold, AtLeast: 8);
            yield return new($"phold-small, {protocol}, 8 ranks : 2 ranks", Ours(8, run), two, AtLeast: 0.3);
        }

        const string Auto = "phold-small";
        yield return new("phold-small, auto, 8 ranks : 2 ranks", Ours(8, Auto), Ours(2, Auto), AtLeast: 0.3);
    }

    static IEnumerable<Row> PholdZero()
    {
        Probe timeWarp = Ours(2, "phold-zero --protocol time-warp");
        Probe baseline = Baseline("phold", "1024 16 0.25 0.0 1 1000");
        Probe sequential = Ours(1, "phold-zero --protocol sequential");
        yield return new("phold-zero, time-warp, 2 ranks : C++", timeWarp, baseline, AtLeast: 2.5);
        yield return new("phold-zero, time-warp, 2 ranks : sequential", timeWarp, sequential, AtLeast: 1.1);
    }

    static IEnumerable<Row> PholdLarge()
    {
        Probe window = Ours(2, "phold-large --protocol window");
        Probe baseline = Baseline("phold", "262144 4 0.25 0.1 1 16");
        Probe timeWarp = Ours(2, "phold-large --protocol time-warp");
        yield return new("phold-large, window, 2 ranks : C++", window, baseline, AtLeast: 16);
        yield return new("phold-large, time-warp : window, 2 ranks", timeWarp, window, AtLeast: 0.6);
    }

    static Row Jackson()
    {
        Probe sequential = Ours(1, "jackson --protocol sequential --set end=3e6");
        return new("jackson, sequential, station visits : C++ phold-small", sequential, SmallPhold, AtLeast: 1.43);
    }

    static IEnumerable<Row> CqnProtocols()
    {
        string[] protocols =
            ["null-message", "window", "time-warp", "lookback", "lookback-eit", "hybrid-lookback", "lookahead-eit"];
        foreach (int packets in (int[])[1, 4, 16, 64])
        {
            string large = $"cqn --set switches=256 --set servers_per_tandem=64 --set packets_per_server={packets}"
                + " --set end=200 --set warmup=0";
            Probe sequential = RunSeconds(1, large);
            foreach (string protocol in protocols)
            {
                string name = $"cqn, {packets} packets a server, sequential : {protocol} on 2 ranks";
                double? target = (packets, protocol) switch
                {
                    (16, "lookback") => 1.2,
                    (16, "hybrid-lookback") => 1.9,
                    _ => null,
                };
                yield return new(name, sequential, RunSeconds(2, $"{large} --protocol {protocol}"), target);
            }
        }
    }

    static IEnumerable<Row> CqnEvaluation()
    {
        foreach (int capacity in (int[])[4, 64, 256])
        {
            string dropping = $"cqn --protocol lookback --set capacity={capacity} --set packets_per_server={capacity}"
                + " --set arrivals={dist='exponential',mean=2} --set end=8000 --set warmup=0";
            Probe eager = RunSeconds(1, $"{dropping} --set evaluation=eager");
            Probe lazy = RunSeconds(1, dropping);
            yield return new($"cqn, capacity {capacity}, lookback on 1 rank, eager : lazy", eager, lazy);
        }
    }

    static IEnumerable<Row> CentralServer()
    {
        foreach (string protocol in (string[])["recurrent-state", "replications"])
        {
            string segments = $"central-server --protocol {protocol} --set end=5e4";
            Probe one = RunSeconds(1, segments);
            Probe two = RunSeconds(2, segments);
            yield return new($"central-server, {protocol}, time on 1 rank : 2 ranks", one, two, AtLeast: 1.8);
        }
    }

    static IEnumerable<Row> OverTcp()
    {
        string[] runs =
        [
            "atm-8",
            "phold-small --protocol window",
            "phold-small --protocol null-message",
            "phold-large --protocol window",
            "phold-zero --protocol time-warp",
        ];
        foreach (string run in runs)
        {
            string name = run.Replace(" --protocol", ",", StringComparison.Ordinal);
            yield return new($"{name}, time over TCP : shared memory", TcpSeconds(run), RunSeconds(2, run));
        }
    }

    static IEnumerable<Row> OnBusyCores()
    {
        const string Run = "phold-small --protocol null-message";
        foreach (int threads in (int[])[2, 8])
        {
            Probe idle = BesideBusyPrograms(0, threads, Run);
            foreach (int programs in (int[])[2, 4])
            {
                string name = $"phold-small, null-message, {threads} threads, beside {programs} busy programs : idle";
                yield return new(name, BesideBusyPrograms(programs, threads, Run), idle);
            }
        }
    }

    static IEnumerable<Row> Times()
    {
        const string Trivial = "atm-8 --set end=10";
        yield return new("start-up, alone", WallSeconds(1, Trivial), AtMost: 0.3);
        yield return new("start-up, 2 ranks", WallSeconds(2, Trivial), AtMost: 0.5);
        yield return new("default job, 8 ranks, start to exit", WallSeconds(8, "atm-8"), AtMost: 2);

        Probe sweep = SweepSeconds("atm-8 --vary buffer=20:160:20");
        yield return new("sweep of 8 buffer sizes : one run", sweep, RunSeconds(1, "atm-8"), AtMost: 1.5);
    }

    static IEnumerable<Row> Memory()
    {
        Probe longAtm = PeakMegabytes(2, "atm-8 --set end=1e9 --set interval=1e9");
        yield return new("memory, atm-8 with end and interval 1e9, a rank", longAtm, AtMost: 150);
        yield return new("memory, phold-large on 1 rank", PeakMegabytes(1, "phold-large"), AtMost: 200);
    }

    static IEnumerable<Row> Growth()
    {
        const string Small = "phold-small";
        const string Zero = "phold-zero --protocol time-warp";
        yield return Tenfold("growth, time of phold-small, 10 × end : 1 ×", RunSeconds, Small, atMost: 11);
        yield return Tenfold("growth, memory of phold-small, 10 × end : 1 ×", PeakMegabytes, Small, atMost: 1.1);
        yield return Tenfold(
            "growth, memory of phold-zero, time-warp, 10 × end : 1 ×", PeakMegabytes, Zero, atMost: 1.1);

        static Row Tenfold(string name, Func<int, string, Probe> probe, string run, double atMost) =>
            new(name, probe(2, $"{run} --set end=1e4"), probe(2, run), AtMost: atMost);
    }
}
