using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Core.Tests;

[NonParallelizable]
public sealed class AutoTests
{
    [TestCase("atm-8", 2, "end=1e3", "relaxation", "split in time")]
    [TestCase("phold-small", 1, "end=3", "sequential", "one rank")]
    [TestCase("phold-small", 2, "end=3", "null-message", "within its lookahead")]
    [TestCase("phold-small", 2, "end=3e3 lps=4 lookahead=1e-3", "sequential", "too few LPs")]
    public void Auto_picks_by_lookahead_and_size_and_says_why(
        string example, int ranks, string keys, string protocol, string reason)
    {
        var choice = CheckedChoice(Repository.Example(example), ranks, reason, keys.Split(' '));
        Assert.That($"{choice}", Is.EqualTo(protocol));
    }

    // Which of the two it picks depends on how fast the machine runs an event.
    [TestCase("phold-zero", "end=3", "no lookahead")]
    [TestCase("phold-small", "end=3 lookahead=1e-5", "less than one event")]
    public void Auto_picks_no_conservative_protocol_without_a_useful_lookahead(
        string example, string keys, string reason)
    {
        var choice = CheckedChoice(Repository.Example(example), 2, reason, keys.Split(' '));
        Assert.That(choice, Is.AnyOf(Protocol.TimeWarp, Protocol.Sequential));
    }

    [Test]
    public void Auto_picks_time_warp_for_costly_events_with_no_lookahead()
    {
        // A thousand phases take microseconds to draw on any machine.
        const string Scenario = "model = 'phold'\nlps = 512\nevents_per_lp = 4\nremote = 0.25\nend = 5\n"
            + "delay = { dist = 'erlang', k = 1000, mean = 1 }";
        Assert.That(CheckedChoice(Scenario, 2, "no lookahead"), Is.EqualTo(Protocol.TimeWarp));
    }

    [Test]
    public void Auto_uses_no_more_ranks_than_there_are_cores()
    {
        var setup = new Setup(Protocol.Auto, Environment.ProcessorCount + 3);
        RunResult result = Runs.Run(Repository.Example("phold-small"), setup, "end=3");
        Assert.That(result.Ranks.Count(rank => rank.Figures[Figure.Lps] > 0), Is.AtMost(Environment.ProcessorCount));
    }

    /// <summary>What <c>auto</c> picks, once its reason and its answer are checked.</summary>
    static Protocol CheckedChoice(string scenario, int ranks, string reason, params string[] keys)
    {
        Assume.That(Environment.ProcessorCount, Is.AtLeast(2));
        var onlooker = new Onlooker();
        RunResult result = Runs.Run(
            () => Runs.Load(scenario, null, keys).Model,
            new(Protocol.Auto, ranks),
            rank => rank == 0 ? onlooker : new Onlooker());
        Assert.That(onlooker.Plan!.Reason, Does.Contain(reason));
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(scenario, new(), keys).Answer()));
        return onlooker.Plan.Protocol;
    }
}
