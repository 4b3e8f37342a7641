using Pdes.Contract;
using Pdes.Engines.Relaxation;
using Pdes.Running;

namespace Pdes.Models.Tests;

/// <summary>A run that is saved and resumed, again and again and on other ranks, equals an unbroken one.</summary>
public sealed class CheckpointTests
{
    [TestCase("phold-small", 6)]
    [TestCase("cqn", 60, "capacity=4", "arrivals=3", "warmup=15")]
    [TestCase("jackson", 2000, "stations.db.discipline=ps", "stations.web.patience=2", "warmup=10")]
    [TestCase("routers", 1.5, "warmup=0.1")]
    [TestCase("atm-mixed", 3e4)]
    [TestCase("collections", 240, "tick=1")]
    [TestCase("random", 400, "tick=1", "seed=5")]
    [Category("Wide")]
    public void Every_protocol_takes_over_from_every_other_with_the_same_state(
        string example, double end, params string[] keys)
    {
        string scenario = example is "random" or "collections" ? $"model = '{example}'" : Repository.Example(example);
        Model Load(double until) => Runs.Load(scenario, null, [.. keys, $"end={until}"]).Model;
        Protocol[] all = [.. new Applicability(Load(end)).ExactProtocols];
        var random = new Random(1);
        var families = all.GroupBy(protocol => protocol == Protocol.Relaxation).Select(same => same.ToArray());
        foreach (Protocol[] family in families)
        {
            var store = new MemoryStore();
            RunResult? result = null;
            for (int leg = 1; leg <= 16; leg++)
            {
                var options = new RunOptions(family[leg % family.Length], (Partitioning.PartitionKind)random.Next(3));
                result = store.Run(() => Load(end * (leg + 8) / 24), options, ranks: random.Next(1, 5));
            }

            Assert.That(result!.Answer(), Is.EqualTo(Runs.Run(() => Load(end), new()).Answer()));
        }
    }

    [TestCase("central-server-300", "recurrent-state", "end=900")]
    [TestCase("atm-mixed", "replications", "end=1e6")]
    [TestCase("atm-priority", "splitting", "end=2e5")]
    [TestCase("time-horizon", "auto", "steps=60")]
    [TestCase("jackson", "window", "end=1e9")]
    [Category("Wide")]
    public void Stops_and_periodic_checkpoints_change_nothing(string example, string protocol, string key)
    {
        var options = new RunOptions(Protocols.Named(protocol)) { Precision = protocol == "window" ? 0.1 : null };
        Model Load() => Runs.Load(Repository.Example(example), null, key).Model;
        var store = new MemoryStore { IsDue = true };
        RunResult result;
        int legs = 0;
        do
        {
            int polls = 0, allowed = 8 << legs;
            var impatient = new Impatient(() => Interlocked.Increment(ref polls) > allowed);
            result = store.Run(Load, options, ranks: 1 + ++legs % 3, impatient);
        }
        while (!result.Completed);
        Assert.That(legs, Is.GreaterThan(1));
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(Load, new(options.Protocol) { More = options }).Answer()));
    }

    [Test]
    public void A_faster_rank_gets_a_longer_sub_interval()
    {
        var shares = new Shares(2);
        for (int interval = 0; interval < 20; interval++)
            shares.Learn([new(0, 0, 0, 0, Speed: 233), new(0, 0, 0, 0, Speed: 450)]);
        Assert.That(shares.Start(1, 683_000), Is.EqualTo(233_000).Within(100));
        Assert.That((shares.Start(0, 7), shares.Start(2, 7)), Is.EqualTo((0, 7)));
    }

    sealed class Impatient(Func<bool> wantsStop) : IRunObserver
    {
        public bool WantsStop => wantsStop();
    }
}
