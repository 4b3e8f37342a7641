using static Pdes.Papers.Curves;

namespace Pdes.Papers;

static class ChenSzymanski
{
    static readonly string[] Rivals = ["lookback", "lookback-eit", "hybrid-lookback", "lookahead-eit", "time-warp"];
    static readonly int[] Packets = [1, 4, 16, 64];
    static readonly int[] Capacities = [2, 16, 64, 256];

    public static IEnumerable<Block> Run(Lab lab)
    {
        foreach (Block block in SpeedUps(lab)) yield return block;
        foreach (Block block in WorkPerEvent.Run(lab)) yield return block;
        foreach (Block block in LazyAndEager(lab)) yield return block;
        yield return Utilization(lab);
    }

    static IEnumerable<Block> SpeedUps(Lab lab)
    {
        string size = $"warmup=0 end={lab.Size(100, 2000)}";
        double Seconds(string protocol, int packets) =>
            lab.Seconds("cqn", $"switches=64 servers_per_tandem=64 packets_per_server={packets} {size}", protocol);

        var sequential = Packets.ToDictionary(packets => packets, packets => Seconds("sequential", packets));
        Curve SpeedUp(string protocol) =>
            CurveOver(protocol, Packets, packets => sequential[packets] / Seconds(protocol, packets));

        Curve[] speedUps = [.. Rivals.Select(SpeedUp)];
        yield return Tabulate($"speed-up on {lab.Ranks} ranks; packets a server", Packets, speedUps);
        yield return new Chart("Speed-up over sequential", "packets a server", "speed-up", speedUps) { LogX = true };

        Curve hybrid = speedUps.Single(curve => curve.Name == "hybrid-lookback");
        Curve lookahead = speedUps.Single(curve => curve.Name == "lookahead-eit");
        int wins = hybrid.Points.Zip(lookahead.Points).Count(pair => pair.First.Y > pair.Second.Y);
        yield return new Prose(
            "The paper has the hybrid ahead of LA-EIT throughout, and nearly linear speed-up on 4 processors. "
            + $"Here the hybrid is ahead at {wins} of {Packets.Length} sizes. "
            + "Our LA-EIT's promises ride on batches of events, where the paper's sent a null message for each packet. "
            + "So it never waits for all ranks to meet, as the hybrid must.");
    }

    static IEnumerable<Block> LazyAndEager(Lab lab)
    {
        double Seconds(string evaluation, int capacity)
        {
            string keys = $"capacity={capacity} packets_per_server={capacity} arrivals={{dist='exponential',mean=2}} "
                + $"evaluation={evaluation} warmup=0 end={lab.Size(1500, 30_000)}";
            return lab.Seconds("cqn", keys, "lookback", ranks: 1);
        }

        Curve lazy = CurveOver("lazy", Capacities, capacity => Seconds("lazy", capacity));
        Curve eager = CurveOver("eager", Capacities, capacity => Seconds("eager", capacity));
        Curve[] times = [lazy, eager];
        yield return Tabulate("seconds under lookback; capacity", Capacities, times);
        yield return new Chart("Lazy and eager initial positions", "capacity", "seconds", times) { LogX = true };

        double ratioAtLeast = eager.Points[0].Y / lazy.Points[0].Y;
        double ratioAtMost = eager.Points[^1].Y / lazy.Points[^1].Y;
        yield return new Prose(
            "The paper has lazy evaluation pulling ahead as queues grow. "
            + $"Here eager takes {ratioAtLeast:0.0} times as long at capacity {Capacities[0]}, "
            + $"and {ratioAtMost:0.0} times at {Capacities[^1]}.");
    }

    static Grid Utilization(Lab lab)
    {
        double ours = lab.Run("cqn", "end=4000", Protocols.Named("hybrid-lookback")).Value("utilization");
        double exact = 512 / 639.0;
        return new(
            ["check", "ours", "exact"],
            [["utilization, 512 packets on 128 servers", $"{ours:0.0000}", $"{exact:0.0000}"]]);
    }
}
