using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Core.Tests;

[NonParallelizable]
public sealed class TimeAccountTests
{
    [Test]
    public void The_shares_follow_from_the_times_of_the_ranks_that_took_part()
    {
        static RankSummary Rank(double waiting, double extra, double imbalance) =>
            RankSummary.Here(10, waiting, new()) with { Spending = new(MessageSeconds: 0.5, extra, imbalance) };
        RankSummary[] ranks =
        [
            Rank(waiting: 1, extra: 2, imbalance: 0),
            Rank(waiting: 5, extra: 0, imbalance: 4),
            RankSummary.Idle(),
        ];
        TimeAccount account = TimeAccount.Of(ranks)!;
        double[] shares = [account.Events, account.Waiting, account.Messages, account.Imbalance, account.ExtraWork];
        Assert.That(shares, Is.EqualTo(new[] { 0.55, 0.1, 0.05, 0.2, 0.1 }).Within(1e-12));
    }

    [Test]
    public void One_rank_has_no_account() =>
        Assert.That(Runs.Run(Repository.Example("phold-small"), new(), "end=1").Account, Is.Null);

    [Test]
    public void A_rank_that_gets_no_events_shows_as_imbalance()
    {
        if (Environment.ProcessorCount < 2) Assert.Ignore("Skipped: the remedy would be to use fewer ranks.");
        const string Scenario = "model = 'uneven'\nlps = 4000\nbusy = 1000\nwork = 1000\nend = 100";
        var setup = new Setup(Protocol.Window, 2) { More = new() { Rebalances = false } };
        TimeAccount account = Runs.Run(Scenario, setup).Account!;
        Assert.That(account.Imbalance, Is.GreaterThan(account.Waiting + account.Messages + account.ExtraWork));
        Assert.That(account.Remedy, Does.Contain("--no-rebalance"));
    }
}
