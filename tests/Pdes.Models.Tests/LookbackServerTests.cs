using Pdes.Contract;
using Pdes.Engines.Lookback;
using Pdes.Kernel;
using Pdes.Models.Queueing;
using Pdes.Partitioning;

namespace Pdes.Models.Tests;

/// <summary>The lookback server, fed out of order by hand.</summary>
public sealed class LookbackServerTests
{
    /// <summary>
    /// The paper's Figure 2. B comes at 12 and A at 16, with room for one and a service of 5, so A finds B there. Then
    /// the straggler C for time 10 has B dropped, and is gone by 15: A must be served after all.
    /// </summary>
    [Test]
    public void A_job_that_found_the_station_full_is_served_once_a_straggler_has_pushed_out_the_one_before(
        [Values("lazy", "eager")] string evaluation)
    {
        string scenario = $"model = 'queueing'\nend = 30\ntick = 1\nevaluation = '{evaluation}'\n"
            + "[[stations]]\nname = 'q'\nservice = 5\ncapacity = 1";
        Model model = Runs.Load(scenario).Model;
        Accounts accounts = ((NetworkModel)model).Stations[0].Accounts;
        RankTotals outcome = Runs.OnRanks(1, null, transport =>
        {
            var placement = Placement.Of(new(model), PartitionKind.Block, Transport.HostMap.OneHost(ranks: 1));
            using var kernel = (RankKernel<Job>)placement.CreateKernel(transport);
            var rules = new LookbackRules(kernel, isHybrid: false);
            kernel.Start();
            Arrive(12);
            Arrive(16);
            var executed = rules.Execute(safe: 9, goal: 30, budget: 100);
            Assert.That(executed, Is.EqualTo(2), "B's departure must wait on the lookback constraint.");
            Arrive(10);
            rules.Execute(safe: 30, goal: 30, budget: 100);
            var figures = new Figures();
            rules.AddFigures(figures);
            return new RankTotals(kernel.Finish(30), figures);

            void Arrive(long time) =>
                kernel.Events.Push(new() { Envelope = new() { Time = time, Order = Envelope.OrderOf(0, 0, 0) } });
        });

        // Two served with no wait can only be C and A.
        var accounted = new[] { accounts.Departures, accounts.Drops, accounts.Waited };
        var totals = accounted.Select(tally => (int)outcome.Ledger.Total(tally));
        Assert.That(totals, Is.EqualTo(new[] { 2, 1, 0 }));
        Figures figures = outcome.Figures;
        Assert.That(
            (figures[Figure.Stragglers], figures[LookbackRules.Preemptions], figures[Figure.Rollbacks]),
            Is.EqualTo((1, 1, 0)));
    }
}
