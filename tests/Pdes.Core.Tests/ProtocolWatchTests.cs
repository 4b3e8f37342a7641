using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Testing.Models;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>What <c>auto</c> makes of periods that are made up, so that no clock has a say.</summary>
public sealed class ProtocolWatchTests
{
    const long Wall = 50_000_000, Lookahead = 1000;
    const double Alone = 100, Dense = 5000, Sparse = 2;

    static readonly Conditions Usual = new()
    {
        Hosts = HostMap.OneHost(ranks: 2),
        ProcessCount = 1000,
        StateBytes = 32,
        UsesCollections = false,
        EventNanoseconds = Alone,
        Slowness = 1,
        Lookahead = Lookahead,
        EventsInLookahead = Dense,
        ImminentEvents = 10_000,
        MostNeighbours = 63,
        CutShare = 0.2,
    };

    [Test]
    public void A_run_is_spread_when_it_gets_busy_and_gathered_when_that_has_passed()
    {
        using var run = new MadeUpRun(Usual);
        run.Pass(periods: 20, Sparse, ranks => ranks == 1 ? Alone : 900);
        Assert.That(run.Changes, Is.Empty);
        run.Pass(periods: 20, Dense, ranks => 1.1 * Alone / ranks);
        Assert.That(run.Changes, Is.EqualTo(new[] { "null-message on 2" }));
        run.Pass(periods: 20, Sparse, ranks => ranks == 1 ? Alone : 900);
        Assert.That(run.Changes, Is.EqualTo(new[] { "null-message on 2", "sequential on 1" }));
    }

    [Test]
    public void A_change_that_was_a_mistake_is_taken_back_and_tried_ever_more_seldom()
    {
        const int Periods = 2000;
        using var run = new MadeUpRun(Usual);
        int periodsSpread = 0;
        run.Pass(Periods, Dense, ranks =>
        {
            if (ranks > 1) periodsSpread++;
            return ranks == 1 ? Alone : 1.6 * Alone;
        });
        Assert.That(run.Changes[..2], Is.EqualTo(new[] { "null-message on 2", "sequential on 1" }));
        Assert.That(periodsSpread, Is.LessThan(Periods / 25));
    }

    [Test]
    public void A_slow_spell_is_not_held_against_the_ranks_for_ever()
    {
        using var run = new MadeUpRun(Usual);
        run.Pass(periods: 10, Dense, ranks => ranks == 1 ? Alone : 1.6 * Alone);
        run.Pass(periods: 100, Dense, ranks => 1.1 * Alone / ranks);
        Assert.That(run.Changes, Is.EqualTo(new[] { "null-message on 2", "sequential on 1", "null-message on 2" }));
    }

    [Test]
    public void One_slow_period_changes_nothing()
    {
        using var run = new MadeUpRun(Usual);
        run.Pass(periods: 20, Dense, ranks => 1.1 * Alone / ranks);
        run.Pass(periods: 1, Dense, _ => 5 * Alone);
        run.Pass(periods: 20, Dense, ranks => 1.1 * Alone / ranks);
        Assert.That(run.Changes, Has.Count.EqualTo(1));
    }

    [Test]
    public void No_change_is_made_that_the_rest_of_the_run_cannot_repay()
    {
        using var run = new MadeUpRun(Usual) { WallLeft = Wall / 2 };
        run.Pass(periods: 20, Dense, ranks => Alone / ranks);
        Assert.That(run.Changes, Is.Empty);
    }

    [TestCase(1e3, "on 8")]
    [TestCase(1e6, "window on 64")]
    public void Other_hosts_are_used_only_for_enough_events(double eventsInLookahead, string expected)
    {
        using var run = new MadeUpRun(Usual with { Hosts = HostMap.InBlocks(ranks: 64, ranksPerHost: 8) });
        run.Pass(periods: 2, eventsInLookahead, _ => Alone);
        Assert.That(run.Changes.Single(), Does.EndWith(expected));
    }

    [TestCase(15, 2, false, false)]
    [TestCase(15, 8, false, true)]
    [TestCase(100, 2, false, true)]
    [TestCase(100, 2, true, false)]
    [TestCase(1000, 2, true, true)]
    public void Optimism_pays_for_costly_events_or_many_ranks(
        int nanoseconds, int ranks, bool usesCollections, bool pays)
    {
        Conditions conditions = Usual with
        {
            Hosts = HostMap.OneHost(ranks),
            Lookahead = 0,
            EventNanoseconds = nanoseconds,
            UsesCollections = usesCollections,
        };
        Opinion opinion = ((LpProtocol)Protocol.TimeWarp).Consider(conditions)!;
        Assert.That(conditions.WouldPay(opinion.EventNanoseconds), Is.EqualTo(pays));
    }

    /// <summary>It starts on one rank, and has no pending events, which rules Time Warp out.</summary>
    sealed class MadeUpRun : IDisposable
    {
        readonly RankKernel kernel = Placement.CreateSoloKernel(new(Runs.Load(_ => new Scripted { Count = 1 }, 10)));
        readonly ProtocolWatch watch;
        Arrangement arrangement = new(Protocols.Sequential, new BlockPartition(1000, ranks: 1));

        public MadeUpRun(Conditions known)
        {
            IEnumerable<int> powers = Enumerable.Range(0, 1 + Conditions.Stages(known.Ranks));
            HostMap[] teams = [.. powers.Select(power => known.Hosts.First(1 << power))];
            LpProtocol[] protocols = [.. Protocols.Offered.OfType<LpProtocol>()];
            watch = new(new SoloTransport(), protocols, teams, known, team => new BlockPartition(1000, team.Ranks));
        }

        public List<string> Changes { get; } = [];

        public double WallLeft { get; init; } = 1000.0 * Wall;

        /// <param name="timeOfEventOn">The wall time of an event on so many ranks.</param>
        public void Pass(int periods, double eventsInLookahead, Func<int, double> timeOfEventOn)
        {
            for (int passed = 0; passed < periods; passed++)
            {
                long events = (long)(Wall / timeOfEventOn(arrangement.Ranks));
                var now = new Situation(arrangement, kernel, new(), DoneBefore: 0, LeastLookahead: 1);
                if (watch.Judge(now, PeriodOf(events, eventsInLookahead)) is not { } next) continue;
                arrangement = next;
                Changes.Add($"{next.Protocol} on {next.Ranks}");
            }
        }

        public void Dispose() => kernel.Dispose();

        Period PeriodOf(long events, double eventsInLookahead) => new()
        {
            Wall = Wall,
            Ticks = (long)(events / eventsInLookahead * Lookahead),
            OwnWork = Wall,
            MeanWork = Wall,
            Delay = 0,
            OwnEvents = events / arrangement.Ranks,
            Events = events,
            Committed = events,
            RemoteEvents = events / 5,
            EventNanoseconds = Alone,
            MoveCost = Wall / 5,
            WallLeft = WallLeft,
        };
    }
}
