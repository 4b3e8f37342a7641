using Pdes.Contract;
using Pdes.Engines.Segments;
using Pdes.Running;
using Pdes.Statistics;
using Pdes.Testing.Coverage;

namespace Pdes.Models.Tests;

/// <summary>
/// An estimate is right within its interval, or is marked. <c>tests/coverage.sh</c> is the full study.
/// </summary>
public sealed class TrustTests
{
    const int Seeds = 40;

    [TestCase("M/M/1, 0.9", "short")]
    [TestCase("M/M/1, 0.9", "replications")]
    [TestCase("M/M/16, 0.995", "medium")]
    [TestCase("M/M/1, 0.7, 95th percentile", "medium")]
    [TestCase("M/M/1/10, 0.8", "the same, auto")]
    [TestCase("M/M/1/10, 0.8", "precision 0.1")]
    [TestCase("M/lognormal/10/10", "recurrent-state")]
    [TestCase("closed: lognormal think times", "replications")]
    [TestCase("ATM, Pareto bursts, shape 1.4", "medium")]
    [TestCase("one day of M/M/3", "repeat 20")]
    [TestCase("one overloaded day", "repeat 20")]
    [Category("Wide")]
    public void Few_runs_are_both_trusted_and_wrong(string subject, string method) =>
        Assert.That(Try(subject, method).Wrong, Is.AtMost(0.15), "which a true share of 5% passes 997 times in 1,000");

    [Test]
    [Category("Slow")]
    public void Few_runs_under_splitting_are_both_trusted_and_wrong()
    {
        Subject subject = RareSubjects.All.Single(one => one.Name == "M/M/1/40");
        Assert.That(Method.OfRareEvents[0].Try(subject, Seeds)!.Wrong, Is.AtMost(0.15));
    }

    [TestCase("M/M/1, load 0.3", "long")]
    [TestCase("M/M/10 with reneging", "medium")]
    [TestCase("closed: central server", "recurrent-state")]
    [TestCase("M/M/1/10, 0.8", "the same, auto")]
    [TestCase("one overloaded day", "repeat 20")]
    [Category("Wide")]
    public void A_sound_run_raises_no_alarm(string subject, string method) =>
        Assert.That(Try(subject, method).Flagged, Is.AtMost(0.05));

    [TestCase("M/M/1, 0.7", false)]
    [TestCase("M/D/1, 0.8", false)]
    [TestCase("E2/M/1, 0.7", true)]
    [Category("Slow")]
    public void Segments_that_begin_where_the_model_regenerates_have_no_bias_however_short(
        string name, bool needsArrival)
    {
        Subject subject = Named(name);
        Setup setup = new(new RecurrentStateProtocol { Segments = 5000 }, 2);
        RunResult result = Runs.Run(subject.Scenario, setup, "end=4e5");
        Matching matching = ((Recurrence)result.Findings!).Matching;
        Assert.That((matching.IsExact, matching.NeedsArrival), Is.EqualTo((true, needsArrival)));
        Theory.Meets(result[subject.Metric], subject.Truth, 0.05);
    }

    [Test]
    public void A_precision_does_not_shorten_the_segments([Values] bool recurrent)
    {
        Protocol protocol = recurrent ? Protocol.RecurrentState : Protocol.Replications;
        var setup = new Setup(protocol) { More = new() { Precision = 0.5 } };
        RunResult result = Runs.Run(Named("M/M/1, load 0.3").Scenario, setup, "end=1e5", "tick=1e-6");
        Assert.That(result.Reached / 1e6 / result.Figures[SegmentEngine.Segments], Is.EqualTo(1000).Within(1).Percent);
    }

    [TestCase("M/M/1, 0.7, from 300 jobs", "end=2e4", "the start has not worn off")]
    [TestCase("M/M/16, 0.995", "end=2e4", "short against the model's memory")]
    [TestCase("M/Pareto/∞, shape 1.5", "end=2e4", "stations[0].service has infinite variance")]
    [TestCase("M/Pareto/1, 0.5, shape 2.5", "end=2e4", "Go by the percentiles")]
    [TestCase("M/lognormal/1, 0.5, cv 5", "end=2e4", "rare long services")]
    public void A_doubt_is_explained_in_one_note(string name, string end, string advice)
    {
        Subject subject = Named(name);
        RunResult result = Runs.Run(subject.Scenario, new(), end);
        Assert.That(result.Metrics.Single(metric => metric.Name == subject.Metric).IsTrusted, Is.False);
        Assert.That(result.Notes, Has.One.Contains(advice));
    }

    [Test]
    public void Replications_whose_pilot_did_not_settle_are_marked()
    {
        string scenario = Named("M/M/1, 0.98").Scenario;
        RunResult result = Runs.Run(scenario, new(Protocol.Replications), "end=2000", "warmup='auto'");
        Assert.That(result.Notes, Has.One.Contains("had not settled"));
        Assert.That(result.Metrics.Select(metric => metric.IsTrusted), Has.None.True);
    }

    [Test]
    public void One_repeat_says_that_it_has_no_interval()
    {
        var once = new Setup(new ReplicationsProtocol { Repeat = 1 });
        RunResult single = Runs.Run(Named("M/M/1, 0.7").Scenario, once, "end=500");
        Assert.That(single.Notes, Has.One.Contains("at least 2 whole runs"));
    }

    [Test]
    public void A_heavy_tail_that_cannot_matter_is_no_doubt()
    {
        const string Patience = "stations.patience={ dist = 'pareto', mean = 20, shape = 1.2 }";
        RunResult result = Runs.Run(Named("M/M/10 with reneging").Scenario, new(), "end=1e5", Patience);
        Assert.That(result.Notes, Is.Empty);
    }

    [Test]
    public void A_percentile_of_a_constant_is_within_its_interval()
    {
        RunResult result = Runs.Run(Named("M/D/1, 0.8").Scenario, new(), "end=1e5", "stations.service=0.3");
        Estimate median = result["s.response_p50"];
        Assert.That(median is { Low: <= 0.3, High: >= 0.3 }, $"{median}");
        Assert.That(median.High / median.Low, Is.LessThan(1.016));
    }

    [Test]
    public void Correlated_batches_are_merged_so_that_their_interval_covers()
    {
        var random = new Random(1);
        double[] ones = [.. Enumerable.Repeat(1.0, 48)];
        Estimate[] estimates = [.. Enumerable.Range(0, 2000).Select(_ =>
        {
            double state = 0;
            double[] batches = [.. ones.Select(_ => 100 + (state = 0.45 * state + random.NextDouble() - 0.5))];
            return BatchMeans.Ratio(batches.Average(), batches, ones, areIndependent: false);
        })];

        // Taken as independent, these batches would cover 77 times in 100.
        int covered = estimates.Count(estimate => estimate is { Low: <= 100, High: >= 100 });
        Assert.That(covered / 2000.0, Is.InRange(0.92, 0.97));
        Assert.That(estimates.Count(estimate => !estimate.IsTrusted) / 2000.0, Is.LessThan(0.06));
    }

    static Subject Named(string name) => Subject.All.Single(subject => subject.Name == name);

    static Outcome Try(string subject, string method) =>
        Method.All.Single(known => known.Name == method).Try(Named(subject), Seeds)!;
}
