using System.Globalization;
using Pdes.Contract;
using Pdes.Models.Tests.Operations.Reference;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Models.Tests.Operations;

/// <summary>Networks that mix all features. <c>PDES_NETWORKS</c> makes the batch so many times as large.</summary>
public sealed class RandomNetworkTests
{
    const int Compared = 150;

    static readonly int Scale =
        int.Parse(Environment.GetEnvironmentVariable("PDES_NETWORKS") ?? "1", CultureInfo.InvariantCulture);

    static IEnumerable<int> Seeds(int count) => Enumerable.Range(1, count * Scale);

    [TestCaseSource(nameof(Seeds), new object[] { Compared })]
    [Category("Wide")]
    public void The_reference_agrees_job_for_job(int seed)
    {
        Plan plan = RandomPlan.Of(seed);
        Assert.That(new Comparison(plan).FindDifference()?.Text, Is.Null, () => PlanText.Describe(plan));
    }

    [Test]
    public void The_quick_batch_holds_deadlocks_and_plain_networks()
    {
        Plan[] plans = [.. Enumerable.Range(1, Compared).Select(RandomPlan.Of)];
        Assert.That(plans.Count(plan => plan.IsPlain), Is.AtLeast(20));
        Assert.That(plans.Count(IsDeadlocked), Is.AtLeast(2));

        static bool IsDeadlocked(Plan plan) =>
            new Simulator(plan, new(plan.Stations.Length)).Run(plan.End).IsDeadlocked;
    }

    [TestCaseSource(nameof(Seeds), new object[] { 25 })]
    [Category("Wide")]
    public void Every_exact_protocol_gives_one_answer_on_any_ranks_and_across_checkpoints(int seed)
    {
        Plan plan = RandomPlan.Of(seed);
        using Study study = PlanText.StudyOf(plan);
        var random = new Random(seed);
        string expected = AnswerOrFailure(() => study.Run(new()));
        Protocol[] protocols = [.. new Applicability(study.Load()).ExactProtocols];
        Assert.That(protocols, Is.SupersetOf(Runs.ParallelLpProtocols));
        foreach (Protocol protocol in protocols)
        {
            var setup = new Setup(protocol, random.Next(1, 5), (PartitionKind)random.Next(3), DelaySeed: seed);
            Assert.That(AnswerOrFailure(() => study.Run(setup)), Is.EqualTo(expected), $"{setup}");
        }

        Assert.That(AnswerOrFailure(RunInLegs), Is.EqualTo(expected), "resumed");

        RunResult RunInLegs()
        {
            var store = new MemoryStore();
            RunResult RunUntil(long end)
            {
                var options = new RunOptions(protocols[random.Next(protocols.Length)], (PartitionKind)random.Next(3));
                return store.Run(() => study.Load($"end={end}"), options, ranks: random.Next(1, 5));
            }

            RunUntil(plan.End / 2);
            RunUntil(plan.End * 3 / 4);
            return RunUntil(plan.End);
        }
    }

    static string AnswerOrFailure(Func<RunResult> run)
    {
        try
        {
            return run().Answer();
        }
        catch (AgreedFailureException failure) when (failure.Message.Contains("deadlock", StringComparison.Ordinal))
        {
            return failure.Message;
        }
    }
}
