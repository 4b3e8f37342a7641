using Pdes.Engines.Segments;
using Pdes.Transport;
using static Pdes.Papers.Curves;

namespace Pdes.Papers;

static class WangAbrams
{
    static readonly string[] Queues = ["cpu", "disk1", "disk2"];
    static readonly int[] Processors = [10, 100, 1000, 10_000];

    public static IEnumerable<Block> Run(Lab lab) =>
        [ThreeJobStates(lab), .. ThreeJobMeans(lab), .. ThreeHundredJobs(lab), .. VirtualCircuit(lab)];

    static Grid ThreeJobStates(Lab lab)
    {
        Result[] runs = DrawThreeJobs(lab, new RecurrentStateProtocol { Segments = 1, MatchingStates = 10 });
        double[] paperChain = [30, 20, 20, 10, 6.7, 6.7, 2.2, 2.2, 1.1, 1.1];
        double[] paperSimulated = [28.6, 21.4, 21.1, 9.9, 6.8, 6.8, 1.7, 1.6, 1.0, 1.1];

        double ShareOfVisits(int index) => runs.Select(run => run.Recurrence!.States)
            .Average(states => (double)states[index].Visits / states.Sum(state => state.Visits));
        IEnumerable<string[]> rows = runs[0].Recurrence!.States.Select((state, index) => new[]
        {
            state.State,
            $"{100 * state.Probability:0.0}%",
            $"{paperChain[index]:0.0}%",
            $"{100 * ShareOfVisits(index):0.0}%",
            $"{paperSimulated[index]:0.0}%",
        });
        return new(["Table 1: state", "chain", "paper", "simulated", "paper"], [.. rows]);
    }

    static IEnumerable<Block> ThreeJobMeans(Lab lab)
    {
        static IEnumerable<string> Means(Result[] runs) =>
            Queues.Select(queue => $"{runs.Average(run => run.Value($"{queue}.mean_jobs")):0.000}");

        Result[] split = DrawThreeJobs(lab, RecurrentStates(100));
        Result[] whole = DrawThreeJobs(lab, Replications(1));
        double arrivals = split.Average(run => run.Recurrence!.Arrivals);
        yield return new Grid(["Table 2: mean jobs", .. Queues, "arrivals"],
        [
            ["recurrent states, P = 100", .. Means(split), $"{arrivals:0}"],
            ["paper", "2.160", "0.422", "0.425", "100264"],
            ["sequential", .. Means(whole), "100000"],
            ["paper", "2.188", "0.406", "0.406", "100000"],
        ]);
        yield return new Prose(
            $"Ours are means over {split.Length} draws of the three job lengths, and the paper's over 10. "
            + "One draw's disk figure varies by about 0.05, which covers the differences.");
    }

    static Result[] DrawThreeJobs(Lab lab, Protocol protocol)
    {
        Result Draw(int seed) => lab.Run("central-server-3", $"seed={seed} end_arrivals=1e5", protocol);
        return [.. Enumerable.Range(1, lab.Size(40, 400)).Select(Draw)];
    }

    static IEnumerable<Block> ThreeHundredJobs(Lab lab)
    {
        Curve Row(string name, Func<int, Protocol> protocol, Func<double, double> arrivalsOfShare) => CurveOver(
            name, Processors, processors => CpuQueue(lab, protocol, processors, arrivalsOfShare(1e7 / processors)));
        static Curve Published(string name, double[] values) =>
            new(name, [.. Processors.Zip(values, (processors, value) => new Point(processors, value))])
            {
                IsDashed = true,
            };

        Curve[] curves =
        [
            Row("recurrent states", RecurrentStates, share => share),
            Published("paper: recurrent states", [299.06, 299.06, 299.06, 299.06]),
            Row("replications, N arrivals", Replications, share => share),
            Row("replications, N events", Replications, share => (share - 300) / 2),
            Published("paper: replications", [299.02, 298.55, 293.62, 177.18]),
        ];
        yield return Tabulate("Table 3: CPU queue; P", Processors, curves);
        yield return new Chart("CPU queue with 300 jobs", "logical processors", "mean jobs", curves) { LogX = true };
        yield return new Prose(
            "Short replications keep the bias of their start and recurrent segments do not, as the paper says. "
            + "With N = 1e7 read as arrivals, our bias is about half of the paper's. Its figures fit another reading: "
            + "that N counts arrivals and departures, the 300 first arrivals among them. Both are shown.");
    }

    static double CpuQueue(Lab lab, Func<int, Protocol> protocol, int processors, double arrivalsPerSegment)
    {
        // The length of a segment decides its bias, so the quick size runs fewer segments of the paper's length,
        // over several draws.
        int draws = lab.Size(Math.Min(20, processors / 5), 10);
        int segments = lab.Size(Math.Max(1, processors / 100), processors);
        double arrivals = arrivalsPerSegment * segments;
        Result Draw(int seed) =>
            lab.Run("central-server-300", $"seed={seed} end_arrivals={arrivals}", protocol(segments));

        return Enumerable.Range(1, draws).Average(seed => Draw(seed).Value("cpu.mean_jobs"));
    }

    static Protocol RecurrentStates(int segments) => new RecurrentStateProtocol { Segments = segments };

    static Protocol Replications(int segments) => new ReplicationsProtocol { Segments = segments };

    static IEnumerable<Block> VirtualCircuit(Lab lab)
    {
        int arrivals = lab.Size(1_000_000, 10_000_000);
        string[] Row(string name, Func<int, Protocol> protocol, int segments)
        {
            Result run = lab.Run("virtual-circuit", $"end_arrivals={arrivals}", protocol(segments));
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
        yield return new Prose(
            "The circuit's rates and buffers were in a figure that is lost, "
            + "so ours are our own and only the pattern can be compared.");
    }
}
