using Pdes.Contract;
using Pdes.Engines.Segments;
using Pdes.Running;

namespace Pdes.Models.Tests;

/// <summary>Stopping at a precision, and choosing the warm-up.</summary>
public sealed class StoppingTests
{
    [TestCase("atm-mixed", "loss_probability", 0.042839, "end=1e11")]
    [TestCase("jackson", "db.mean_jobs", 1.570533, "end=1e11")]
    [Category("Slow")]
    public void A_run_stops_by_itself_at_one_time_under_every_exact_protocol(
        string example, string metric, double exact, string end)
    {
        string scenario = Repository.Example(example);
        var goal = new RunOptions { Precision = 0.08, PrecisionOf = metric };
        RunResult reference = Runs.Run(scenario, new() { More = goal }, end);
        Theory.Meets(reference[metric], exact, 0.1);
        Assert.That(reference.Completed);
        foreach (Protocol protocol in new Applicability(Runs.Load(scenario).Model).ExactProtocols)
        {
            RunResult result = Runs.Run(scenario, new(protocol, 2) { More = goal }, end);
            Assert.That(result.Answer(), Is.EqualTo(reference.Answer()), $"{protocol}");
        }
        double reached = Runs.Load(scenario).Model.Time.ToTime(reference.Reached);
        RunResult unwatched = Runs.Run(scenario, new(), $"end={reached}");
        Assert.That(unwatched.Answer(), Is.EqualTo(reference.Answer()), "Looking changed the run.");
    }

    [Test]
    [Category("Wide")]
    public void Segments_stop_at_one_count_on_any_number_of_ranks([Values] bool recurrent)
    {
        Protocol protocol = recurrent ? Protocol.RecurrentState : Protocol.Replications;
        var setup = new Setup(protocol) { More = new() { Precision = 0.01 } };
        string scenario = Repository.Example("central-server");
        RunResult[] results =
            [.. ((int[])[1, 3]).Select(ranks => Runs.Run(scenario, setup with { Ranks = ranks }, "end=1e5"))];
        Assert.That(results[1].Answer(), Is.EqualTo(results[0].Answer()));
        Assert.That(results[0].Figures[SegmentEngine.Segments], Is.InRange(16, 1000));
    }

    [Test]
    public void With_no_loss_it_runs_to_the_end_and_says_so()
    {
        Setup setup = new(Protocol.Relaxation) { More = new() { Precision = 0.5 } };
        RunResult result = Runs.Run(Repository.Example("atm-8"), setup, "buffer=100000", "end=1e6");
        Assert.That((result["loss_probability"].High, result.Reached), Is.EqualTo(((double?)null, 1_000_000_000_000)));
        Assert.That(result.Notes, Has.One.Contains("No cell of").And.One.Contains("precision was not reached"));
    }

    [Test]
    public void An_unknown_metric_is_refused_before_the_run()
    {
        Setup setup = new() { More = new() { Precision = 0.1, PrecisionOf = "db.mean_job" } };
        Assert.That(
            () => Runs.Run(Repository.Example("jackson"), setup),
            Throws.Exception.With.Message.Contains("Did you mean 'db.mean_jobs'?"));
    }

    [Test]
    public void MSER_cuts_off_a_ramp()
    {
        var ramp = Enumerable.Range(0, 200).Select(n => Math.Min(n, 30) + (n % 2 == 0 ? 1.0 : -1));
        Assert.That(WarmupChoice.Truncation([.. ramp]), Is.InRange(26, 32));
    }

    [Test]
    public void An_automatic_warmup_removes_the_initial_bias_on_any_number_of_ranks()
    {
        // The disks need about 1.5 to hand their 200 jobs to the processor.
        string scenario = Repository.Example("central-server-300");
        RunResult result = Runs.Run(scenario, new(), "end=60", "warmup=auto");
        Assert.That(result.Value("cpu.mean_jobs"), Is.EqualTo(299.05).Within(0.3));
        Assert.That(Runs.Run(scenario, new(), "end=60").Value("cpu.mean_jobs"), Is.LessThan(298));
        RunResult parallel = Runs.Run(scenario, new(Protocol.Window, 3), "end=60", "warmup=auto");
        Assert.That(parallel.Answer(), Is.EqualTo(result.Answer()));
    }
}
