using Pdes.Engines.Segments;
using Pdes.Transport;

namespace Pdes.Papers;

static class WangAbrams
{
    static readonly string[] Queues = ["cpu", "disk1", "disk2"];
    static readonly int[] Processors = [10, 100, 1000, 10_000];

    public static IEnumerable<Block> Run(Lab lab) => [.. ThreeJobs(lab), .. ThreeHundredJobs(lab), .. VirtualCircuit(lab)];

    static IEnumerable<Block> ThreeJobs(Lab lab)
    {
        int draws = lab.Size(40, 400);
        RunResult[] Runs(RunOptions options) => [.. Enumerable.Range(1, draws).Select(seed => lab.Run("central-server-3", $"seed={seed} end_arrivals=1e5", options))];

        Recurrence[] watched = [.. Runs(new(new RecurrentStateProtocol { Segments = 1, MatchingStates = 10 })).Select(run => ((Recurrence)run.Findings!))];
        double[] chain = [30, 20, 20, 10, 6.7, 6.7, 2.2, 2.2, 1.1, 1.1], simulated = [28.6, 21.4, 21.1, 9.9, 6.8, 6.8, 1.7, 1.6, 1.0, 1.1];
        Matching matching = watched[0].Matching;
        yield return new Grid(["Table 1: state", "chain", "paper", "simulated", "paper"], [.. matching.States.Select((state, index) => new[]
        {
            matching.Describe(state), $"{100 * state.Probability:0.0}%", $"{chain[index]:0.0}%",
            $"{100 * watched.Average(run => (double)run.Visits[index] / run.Visits.Sum()):0.0}%", $"{simulated[index]:0.0}%",
        })]);

        RunResult[] split = Runs(new(new RecurrentStateProtocol { Segments = 100 })), whole = Runs(new(new ReplicationsProtocol { Segments = 1 }));
        yield return new Grid(["Table 2: mean jobs", .. Queues, "arrivals"],
        [
            ["recurrent states, P = 100", .. Means(split), $"{split.Average(run => ((Recurrence)run.Findings!).Arrivals):0}"],
            ["paper", "2.160", "0.422", "0.425", "100264"],
            ["sequential", .. Means(whole), "100000"],
            ["paper", "2.188", "0.406", "0.406", "100000"],
        ]);
        yield return new Prose($"Ours are means over {draws} draws of the three job lengths, and the paper's over 10. One draw's disk figure varies by about 0.05, which covers the differences.");

        static IEnumerable<string> Means(RunResult[] runs) => Queues.Select(queue => $"{runs.Average(run => run.Value($"{queue}.mean_jobs")):0.000}");
    }

    static IEnumerable<Block> ThreeHundredJobs(Lab lab)
    {
        // The length of a segment decides its bias, so the quick size runs fewer segments of the paper's length, over several draws.
        Curve Row(string name, Func<int, Protocol> protocol, Func<double, double> arrivalsOfShare) => new(name, [.. Processors.Select(processors =>
        {
            int draws = lab.Size(Math.Min(20, processors / 5), 10), segments = lab.Size(Math.Max(1, processors / 100), processors);
            return new Point(processors, Enumerable.Range(1, draws).Average(seed => lab.Run(
                "central-server-300", $"seed={seed} end_arrivals={arrivalsOfShare(1e7 / processors) * segments}", new(protocol(segments))).Value("cpu.mean_jobs")));
        })]);
        Curve Published(string name, double[] values) => new(name, [.. Processors.Zip(values, (processors, value) => new Point(processors, value))]);

        Curve[] curves =
        [
            Row("recurrent states", RecurrentStates, share => share),
            Published("paper: recurrent states", [299.06, 299.06, 299.06, 299.06]),
            Row("replications, N arrivals", Replications, share => share),
            Row("replications, N events", Replications, share => (share - 300) / 2),
            Published("paper: replications", [299.02, 298.55, 293.62, 177.18]),
        ];
        yield return new Grid(["Table 3: CPU queue; P", .. Processors.Select(processors => $"{processors}")], [.. curves.Select(curve => (string[])[curve.Name, .. curve.Points.Select(point => $"{point.Y:0.00}")])]);
        yield return new Chart("CPU queue with 300 jobs", "logical processors", "mean jobs", curves) { LogX = true };
        yield return new Prose("Short replications keep the bias of their start and recurrent segments do not, as the paper says. With N = 1e7 read as arrivals, our bias is about half "
            + "of the paper's. Its figures fit another reading: that N counts arrivals and departures, the 300 first arrivals among them. Both are shown.");
    }

    static Protocol RecurrentStates(int segments) => new RecurrentStateProtocol { Segments = segments };

    static Protocol Replications(int segments) => new ReplicationsProtocol { Segments = segments };

    static IEnumerable<Block> VirtualCircuit(Lab lab)
    {
        int arrivals = lab.Size(1_000_000, 10_000_000);
        string[] Row(string name, Func<int, Protocol> protocol, int segments)
        {
            RunResult run = lab.Run("virtual-circuit", $"end_arrivals={arrivals}", new(protocol(segments)));
            return [name, .. Enumerable.Range(1, 4).Select(node => $"{run.Value($"node{node}.mean_jobs"):0.000}")];
        }

        yield return new Grid(["Table 4: mean jobs", "node 1", "node 2", "node 3", "node 4"],
        [
            Row("sequential", Replications, 1),
            Row("recurrent states, 1,000 arrivals each", RecurrentStates, arrivals / 1000),
            Row("replications, 1,000 arrivals each", Replications, arrivals / 1000),
            ["paper: sequential", "1.275", "1.708", "1.865", "1.986"],
            ["paper: recurrent states", "1.260", "1.687", "1.838", "1.951"],
            ["paper: replications", "1.260", "1.650", "1.757", "1.813"],
        ]);
        yield return new Prose("The circuit's rates and buffers were in a figure that is lost, so ours are our own and only the pattern can be compared.");
    }
}
