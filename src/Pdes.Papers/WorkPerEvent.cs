using static Pdes.Papers.Curves;

namespace Pdes.Papers;

/// <summary>
/// How much work an event must hold before each protocol makes good use of its ranks. A protocol's <em>share</em> is
/// its speed over the summed speeds of separate sequential runs, one on each rank.
/// </summary>
static class WorkPerEvent
{
    const double GoodShare = 0.8;

    // Only to make runs of about one length, whatever their work.
    const double PlainEventInSteps = 150, EventsPerTime = 3850;

    static readonly string[] Rivals =
        ["null-message", "window", "lookahead-eit", "hybrid-lookback", "lookback", "lookback-eit", "time-warp"];

    static readonly int[] Steps = [0, 100, 300, 1000, 3000];

    public static IEnumerable<Block> Run(Lab lab)
    {
        if (lab.Ranks == 1)
        {
            yield return new Prose("The work at which each protocol pays is left out, as that needs several ranks.");
            yield break;
        }

        Row[] rows = Array.ConvertAll(Steps, steps => Measure(lab, steps));
        Curve CurveOf(string name, int rival) => new(name, [.. rows.Select(row => row.PointOf(rival))]);
        Curve[] shares = [.. Rivals.Select(CurveOf)];
        IEnumerable<string> works = rows.Select(row => $"{row.Nanoseconds:0}");
        yield return new Grid(
            [$"share on {lab.Ranks} ranks; ns an event", .. works, $"reaches {GoodShare}"],
            [.. shares.Select(curve => (string[])[.. RowOf(curve), Threshold(curve.Points)])]);
        yield return new Chart("Share by the work in an event", "ns an event", "share", shares) { LogX = true };
        yield return new Prose(
            "A share of 1 means that the ranks got as much done together as separate runs did on the same cores. "
            + $"The last column gives the time of an event at which the protocol reached {GoodShare} of that.");
    }

    /// <summary>In words, where the curve first reaches a good share.</summary>
    static string Threshold(IReadOnlyList<Point> points)
    {
        int first = points.TakeWhile(point => point.Y < GoodShare).Count();
        if (first == 0) return $"by {points[0].X:0} ns";
        if (first == points.Count) return $"not by {points[^1].X:0} ns";
        (Point below, Point above) = (points[first - 1], points[first]);
        return $"at {below.X * Math.Pow(above.X / below.X, (GoodShare - below.Y) / (above.Y - below.Y)):0} ns";
    }

    static Row Measure(Lab lab, int steps)
    {
        double end = lab.Size(5e7, 4e8) / (PlainEventInSteps + steps) / EventsPerTime;
        string keys = $"switches=64 servers_per_tandem=64 packets_per_server=16 warmup=0 end={end:0.0} work={steps}";
        double apart = lab.RunOnEachRank("cqn", keys).Sum(result => result.Engine.EventsPerSecond);
        double ShareOf(string protocol) => lab.MedianRun("cqn", keys, protocol).Engine.EventsPerSecond / apart;
        return new(1e9 * lab.Ranks / apart, Array.ConvertAll(Rivals, ShareOf));
    }

    sealed record Row(double Nanoseconds, double[] Shares)
    {
        public Point PointOf(int rival) => new(Nanoseconds, Shares[rival]);
    }
}
