using MathNet.Numerics.LinearAlgebra;
using Pdes.Engines.Segments;
using Pdes.Running;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Models.Tests;

/// <summary>Recurrent states and replications.</summary>
public sealed class SegmentTests
{
    static readonly string Central = Repository.Example("central-server");

    [Test]
    public void The_chain_of_three_jobs_has_its_exact_distribution()
    {
        var model = (IRecurrentModel)Runs.Load(Repository.Example("central-server-3")).Model;
        List<FrequentState> states = EmbeddedChain.Solve(model)!;
        double[] exact =
            [3 / 10.0, 1 / 5.0, 1 / 5.0, 1 / 10.0, 1 / 15.0, 1 / 15.0, 1 / 45.0, 1 / 45.0, 1 / 90.0, 1 / 90.0];
        Assert.That(states.Select(state => state.Probability), Is.EqualTo(exact).Within(1e-9));
        Assert.That(states[0].Counts, Is.EqualTo(new[] { 3, 0, 0 }));
    }

    [Test]
    [Category("Slow")]
    public void Short_replications_are_biased_and_short_recurrent_segments_are_not()
    {
        // Table 3's last row, with a tenth as many segments of the same length.
        string scenario = Repository.Example("central-server-300");
        RunResult recurrent = Runs.Run(scenario, Split("recurrent-state", 1000), "end_arrivals=1e6");
        Assert.That(recurrent.Value("cpu.mean_jobs"), Is.EqualTo(299.05).Within(0.1));

        // As a fluid, the processor gains 4 jobs for every 9 arrivals until it has them all: a mean of 268 over 1,000
        // arrivals, and of 178 over 350, which is the paper's figure. One draw of the lengths moves that by about 10.
        foreach ((int arrivals, double fluid) in new[] { (1000, 268.0), (350, 178) })
        {
            double mean = Enumerable.Range(1, 30).Average(seed =>
                Runs.Run(scenario, Split("replications", 20), $"seed={seed}", $"end_arrivals={20 * arrivals}")
                    .Value("cpu.mean_jobs"));
            Assert.That(mean, Is.EqualTo(fluid).Within(6));
        }

        var recurrence = (Recurrence)recurrent.Findings!;
        Matching matching = recurrence.Matching;
        string likeliest = matching.Describe(matching.States[0]);
        Assert.That((likeliest, matching.WasSolved, matching.IsExact), Is.EqualTo(("cpu 300", false, false)));
        Assert.That(recurrence.Overshoot, Is.InRange(0.1, 10));
    }

    [Test]
    [Category("Wide")]
    public void The_virtual_circuit_meets_its_Markov_solution([Values(null, 1, 40)] int? matchingStates)
    {
        var setup = new Setup(new RecurrentStateProtocol { Segments = 8, MatchingStates = matchingStates }, 2);
        RunResult result = Runs.Run(Repository.Example("virtual-circuit"), setup, "end=3e5");
        Assert.That(((Recurrence)result.Findings!).Matching.IsExact);
        foreach ((int node, double exact) in CircuitQueues().Index())
            Theory.Meets(result[$"node{node + 1}.mean_jobs"], exact, 0.02);
    }

    [Test]
    [Category("Slow")]
    public void An_open_network_meets_its_product_form_in_segments_of_a_few_dozen_jobs()
    {
        RunResult result = Runs.Run(Repository.Example("jackson"), Split("recurrent-state", 4000), "end=2e5");

        // The match is approximate, so the intervals allow for a bias. The values show that there is hardly any.
        foreach ((string metric, double exact) in new[] { ("app.mean_jobs", 1.975601), ("web.mean_wait", 0.889831) })
        {
            Assert.That(result.Value(metric), Is.EqualTo(exact).Within(5).Percent);
            Assert.That(result[metric].Low < exact && exact < result[metric].High);
        }
    }

    [TestCase("central-server-300", "recurrent-state", "end=300")]
    [TestCase("jackson", "recurrent-state", "end_arrivals=50000")]
    [TestCase("jackson", "replications", "end=3e4")]
    [TestCase("atm-mixed", "replications", "end=1e5")]
    [TestCase("phold-small", "replications", "end=5")]
    [Category("Wide")]
    public void The_rank_count_does_not_matter(string example, string protocol, string end)
    {
        Setup setup = Split(protocol, 13);
        string AnswerOn(int ranks) =>
            Runs.Run(Repository.Example(example), setup with { Ranks = ranks, DelaySeed = ranks }, end).Answer();
        Assert.That(((int[])[1, 2, 3, 8]).Select(AnswerOn).Distinct(), Has.Exactly(1).Items);
    }

    [TestCase("cqn", "end=2000", "replications")]
    [TestCase("jackson", "stations.web.service=1.5", "--protocol replications")]
    public void Without_a_state_that_recurs_it_suggests_replications(string example, string key, string advice)
    {
        string scenario = Repository.Example(example);
        Assert.That(
            () => Runs.Run(scenario, Split("recurrent-state", 10), key),
            Throws.TypeOf<AgreedFailureException>().With.Message.Contains(advice));
    }

    [TestCase("sequential", null, null)]
    [TestCase("sequential", null, 0.03)]
    [TestCase("recurrent-state", 4, null)]
    [TestCase("replications", 5, null)]
    [TestCase("replications", 70, null)]
    [Category("Slow")]
    public void Each_kind_of_interval_covers_the_exact_value_about_95_times_in_100(
        string protocol, int? segments, double? precision)
    {
        const int Seeds = 300;
        Setup plain = protocol == "sequential" ? new() : Split(protocol, segments);
        var setup = plain with { Ranks = 1, More = new() { Precision = precision } };
        int covered = Enumerable.Range(1, Seeds).AsParallel().Count(seed =>
            Runs.Run(Central, setup, $"seed={seed}", precision is null ? "end=50" : "end=1e5", "warmup=0.3")
                ["cpu.mean_jobs"] is { Low: <= 63 / 29.0, High: >= 63 / 29.0 });
        Assert.That((double)covered / Seeds, Is.InRange(0.905, 0.99));
    }

    static Setup Split(string protocol, int? segments) => protocol == "replications"
        ? new(new ReplicationsProtocol { Segments = segments }, 2)
        : new(new RecurrentStateProtocol { Segments = segments }, 2);

    /// <summary>
    /// Solves the circuit's continuous-time chain directly. The source holds the rest of the 12 packets.
    /// </summary>
    static double[] CircuitQueues()
    {
        int[] capacities = [4, 4, 5, 5];
        double[] rates = [1, 1 / 0.7, 1 / 0.8, 1 / 0.9, 1];
        int[][] states = [.. Enumerable.Range(0, 6 * 6 * 6 * 6)
            .Select(n => new[] { n % 6, n / 6 % 6, n / 36 % 6, n / 216 })
            .Where(state => state.Sum() <= 12 && state.Zip(capacities).All(node => node.First <= node.Second))];
        Matrix<double> balance = Matrix<double>.Build.Dense(states.Length, states.Length);
        foreach ((int from, int[] state) in states.Index())
        {
            for (int sender = 0; sender < 5; sender++)
            {
                if (sender == 0 ? state.Sum() == 12 : state[sender - 1] == 0) continue;
                int[] next = [.. state];
                if (sender > 0) next[sender - 1]--;
                if (sender < 4 && next[sender] < capacities[sender]) next[sender]++;
                balance[Array.FindIndex(states, other => other.AsSpan().SequenceEqual(next)), from] += rates[sender];
                balance[from, from] -= rates[sender];
            }
        }

        balance.SetRow(0, Vector<double>.Build.Dense(states.Length, 1));
        Vector<double> chances = balance.Solve(Vector<double>.Build.Dense(states.Length, row => row == 0 ? 1 : 0));
        double MeanJobs(int node) => states.Select((state, index) => state[node] * chances[index]).Sum();
        return [.. Enumerable.Range(0, 4).Select(MeanJobs)];
    }
}
