namespace Pdes.Papers;

static class ChenSzymanski
{
    static readonly string[] Rivals = ["lookback", "lookback-eit", "hybrid-lookback", "lookahead-eit", "time-warp"];
    static readonly int[] Packets = [1, 4, 16, 64], Capacities = [2, 16, 64, 256];

    public static IEnumerable<Block> Run(Lab lab)
    {
        string Large(int packets) => $"switches=64 servers_per_tandem=64 packets_per_server={packets} warmup=0 end={lab.Size(100, 2000)}";
        double[] sequential = [.. Packets.Select(packets => lab.Seconds("cqn", Large(packets), "sequential"))];
        Curve[] speedUps = [.. Rivals.Select(protocol => new Curve(
            protocol, [.. Packets.Select((packets, index) => new Point(packets, sequential[index] / lab.Seconds("cqn", Large(packets), protocol)))]))];
        yield return Tabulate($"speed-up on {lab.Ranks} ranks; packets a server", Packets, speedUps);
        yield return new Chart("Speed-up over sequential", "packets a server", "speed-up", speedUps) { LogX = true };
        int wins = speedUps[2].Points.Zip(speedUps[3].Points).Count(pair => pair.First.Y > pair.Second.Y);
        yield return new Prose($"The paper has the hybrid ahead of LA-EIT throughout, and nearly linear speed-up on 4 processors. Here the hybrid is ahead at {wins} of "
            + $"{Packets.Length} sizes. Our sequential and LA-EIT runs schedule eagerly, one event a visit against lookback's two, and LA-EIT's promises ride on batches of "
            + "events, where the paper's sent a null message for each packet.");

        string Dropping(int capacity, string evaluation) =>
            $"capacity={capacity} packets_per_server={capacity} arrivals={{dist='exponential',mean=2}} evaluation={evaluation} warmup=0 end={lab.Size(1500, 30_000)}";
        Curve[] times = [.. ((string[])["lazy", "eager"]).Select(evaluation => new Curve(
            evaluation, [.. Capacities.Select(capacity => new Point(capacity, lab.Seconds("cqn", Dropping(capacity, evaluation), "lookback", ranks: 1)))]))];
        yield return Tabulate("seconds under lookback; capacity", Capacities, times);
        yield return new Chart("Lazy and eager initial positions", "capacity", "seconds", times) { LogX = true };
        yield return new Prose($"The paper has lazy evaluation pulling ahead as queues grow. Here eager takes {times[1].Points[0].Y / times[0].Points[0].Y:0.0} times as long at "
            + $"capacity {Capacities[0]}, and {times[1].Points[^1].Y / times[0].Points[^1].Y:0.0} times at {Capacities[^1]}.");

        yield return new Grid(["check", "ours", "exact"], [["utilization, 512 packets on 128 servers", $"{lab.Run("cqn", "end=4000", new(Protocols.Named("hybrid-lookback"))).Value("utilization"):0.0000}", $"{512 / 639.0:0.0000}"]]);
    }

    static Grid Tabulate(string corner, int[] columns, Curve[] curves) =>
        new([corner, .. columns.Select(column => $"{column}")], [.. curves.Select(curve => (string[])[curve.Name, .. curve.Points.Select(point => $"{point.Y:0.00}")])]);
}
