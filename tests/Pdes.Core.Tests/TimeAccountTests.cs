using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Core.Tests;

[NonParallelizable]
public sealed class TimeAccountTests
{
    [Test]
    public void The_shares_follow_from_the_times_of_the_ranks_that_took_part()
    {
        RankSummary[] ranks =
        [
            RankSummary.Here(10, waitSeconds: 1, new()) with { Spending = new(0.5, ExtraSeconds: 2, ImbalanceSeconds: 0) },
            RankSummary.Here(10, waitSeconds: 5, new()) with { Spending = new(0.5, ExtraSeconds: 0, ImbalanceSeconds: 4) },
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
        TimeAccount account = Runs.Run(Scenario, new(Protocol.Window, 2) { More = new() { Rebalances = false } }).Account!;
        Assert.That(account.Imbalance, Is.GreaterThan(account.Waiting + account.Messages + account.ExtraWork));
        Assert.That(account.Remedy, Does.Contain("--no-rebalance"));
    }
}
