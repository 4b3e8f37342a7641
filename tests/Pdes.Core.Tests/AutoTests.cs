using Pdes.Running;

namespace Pdes.Core.Tests;

public sealed class AutoTests
{
    [TestCase("atm-8", 2, "end=1e3", "Relaxation", "split in time")]
    [TestCase("phold-small", 1, "end=3", "Sequential", "one rank")]
    [TestCase("phold-small", 2, "end=3", "NullMessage", "within its lookahead")]
    [TestCase("phold-small", 2, "end=3e3 lps=4", "Sequential", "too few LPs")]
    public void Auto_picks_by_lookahead_and_size_and_says_why(string example, int ranks, string keys, string protocol, string reason)
    {
        Assume.That(Environment.ProcessorCount, Is.AtLeast(2));
        var onlooker = new Onlooker();
        string scenario = Repository.Example(example);
        RunResult result = Runs.Run(() => Runs.Load(scenario, null, keys.Split(' ')).Model, new(Protocol.Auto, ranks), rank => rank == 0 ? onlooker : new Onlooker());
        Assert.That($"{result.Protocol}", Is.EqualTo(protocol));
        Assert.That(onlooker.Plan!.Reason, Does.Contain(reason));
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(scenario, new(), keys.Split(' ')).Answer()));
    }

    [Test]
    public void Auto_picks_time_warp_for_costly_events_with_no_lookahead()
    {
        // A thousand phases take microseconds to draw on any machine.
        const string Scenario = "model = 'phold'\nlps = 512\nevents_per_lp = 4\nremote = 0.25\nend = 5\ndelay = { dist = 'erlang', k = 1000, mean = 1 }";
        Assume.That(Environment.ProcessorCount, Is.AtLeast(2));
        Assert.That(Runs.Run(Scenario, new(Protocol.Auto, 2)).Protocol, Is.EqualTo(Protocol.TimeWarp));
    }

    [TestCase(25, 2, false)]
    [TestCase(25, 8, true)]
    [TestCase(1000, 2, true)]
    public void Optimism_pays_only_for_costly_events_or_many_ranks(int nanoseconds, int ranks, bool pays) =>
        Assert.That(ProtocolChoice.OptimismPays(nanoseconds, ranks), Is.EqualTo(pays));

    [Test]
    public void Auto_uses_no_more_ranks_than_there_are_cores() => Assert.That(
        Runs.Run(Repository.Example("phold-small"), new(Protocol.Auto, Environment.ProcessorCount + 3), "end=3").Ranks.Count(rank => rank.Figures[Figure.Lps] > 0),
        Is.AtMost(Environment.ProcessorCount));
}
