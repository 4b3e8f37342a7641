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
    /// The paper's Figure 2. B comes at 12 and A at 16, with room for one and a service of 5, so A finds B there. Then the straggler C
    /// for time 10 has B dropped, and is gone by 15: A must be served after all.
    /// </summary>
    [Test]
    public void A_job_that_found_the_station_full_is_served_once_a_straggler_has_pushed_out_the_one_before([Values("lazy", "eager")] string evaluation)
    {
        Model model = Runs.Load($"model = 'queueing'\nend = 30\ntick = 1\nevaluation = '{evaluation}'\n[[stations]]\nname = 'q'\nservice = 5\ncapacity = 1").Model;
        Accounts accounts = ((NetworkModel)model).Stations[0].Accounts;
        RankTotals outcome = Runs.OnRanks(1, null, transport =>
        {
            using var kernel = (RankKernel<Job>)Placement.Of(new(model), PartitionKind.Block, ranks: 1).CreateKernel(transport);
            var rules = new LookbackRules(kernel, isHybrid: false);
            kernel.Start();
            Arrive(12);
            Arrive(16);
            Assert.That(rules.Execute(safe: 9, goal: 30, budget: 100), Is.EqualTo(2), "B's departure must wait on the lookback constraint.");
            Arrive(10);
            rules.Execute(safe: 30, goal: 30, budget: 100);
            var figures = new Figures();
            rules.AddFigures(figures);
            return new RankTotals(kernel.Finish(30), figures);

            void Arrive(long time) => kernel.Events.Push(new() { Envelope = new() { Time = time, Order = Envelope.OrderOf(0, 0, 0) } });
        });

        // Two served with no wait can only be C and A.
        Assert.That(new[] { accounts.Departures, accounts.Drops, accounts.Waited }.Select(tally => (int)outcome.Ledger.Total(tally)), Is.EqualTo(new[] { 2, 1, 0 }));
        Assert.That((outcome.Figures[Figure.Stragglers], outcome.Figures[LookbackRules.Preemptions], outcome.Figures[Figure.Rollbacks]), Is.EqualTo((1, 1, 0)));
    }
}
