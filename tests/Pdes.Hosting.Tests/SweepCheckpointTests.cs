namespace Pdes.Hosting.Tests;

/// <summary>A sweep that is stopped inside its points.</summary>
public sealed class SweepCheckpointTests
{
    // Each event of one LP sleeps for a millisecond, so no machine finishes a point within a step.
    const string SlowRing = "model = 'faulty'\nfault = 'slow'\nend = 1000\ntick = 1";

    [TestCase("seed=1,2", TestName = "Points_on_one_rank_each_go_on_from_their_checkpoints")]
    [TestCase("seed=1", TestName = "A_point_on_all_ranks_goes_on_from_its_checkpoint")]
    public void A_stopped_point_goes_on(string vary)
    {
        using var scratch = new Scratch();
        string[] sweep = Sweep(scratch, vary);
        Exit stopped = Child.Run([.. sweep, .. Programs.OneStep]);
        Assert.That((stopped.Code, stopped.Json["points"]!.AsArray().Count), Is.EqualTo((3, 0)));
        Assert.That(stopped.Error, Does.Not.Match(@"[1-9] of \d points done"));
        Assert.That(Progress(scratch), Does.Match(@"\.checkpoints: at [1-9]"));

        Exit finished = Child.Run([.. sweep, "--verbose"]);
        Assert.That(finished.Error, Does.Contain("Going on from"));
        Assert.That(FirstAnswer(finished), Is.EqualTo(UnbrokenAnswer(scratch)));
        Assert.That(Directory.GetDirectories(scratch["out/points"]), Is.Empty);
    }

    [Test]
    [Category("Slow")]
    public void A_point_whose_checkpoints_are_damaged_starts_again()
    {
        using var scratch = new Scratch();
        string[] sweep = Sweep(scratch, "seed=1");
        Child.Run([.. sweep, .. Programs.OneStep]);
        foreach (string file in Directory.GetFiles(scratch["out/points"], "*.msgpack", SearchOption.AllDirectories))
            File.WriteAllText(file, "damaged");
        Assert.That(Progress(scratch), Does.Contain("no checkpoint"));

        Exit finished = Child.Run(sweep);
        Assert.That(finished.ErrorLines, Has.Exactly(1).Items.And.One.Contains("That point starts again"));
        Assert.That(FirstAnswer(finished), Is.EqualTo(UnbrokenAnswer(scratch)));
    }

    [Test]
    public void Sizes_whose_shared_pass_outlasts_a_round_run_apart_in_the_next()
    {
        using var scratch = new Scratch();
        string[] round =
        [
            "sweep", "atm-8", "--set", "end=1e12", "--vary", "buffer=20,40", "--threads", "1", .. Programs.OneStep,
            "--out", scratch["out"],
        ];
        Programs.Alone(round);
        Assert.That(Progress(scratch), Does.Contain("no checkpoint").And.Not.Contain(": at "));
        Programs.Alone(round);
        Assert.That(Progress(scratch), Does.Match(@"\.checkpoints: at [1-9]"));
    }

    static string[] Sweep(Scratch scratch, string vary) =>
    [
        Programs.WithTestModels, "sweep", scratch.Write("s.toml", SlowRing), "--vary", vary, "--protocol", "window",
        "--threads", "2", "--json", "--out", scratch["out"],
    ];

    static string Progress(Scratch scratch) => Programs.Alone("progress", scratch["out"]).Output;

    static string FirstAnswer(Exit sweep) => Exit.AnswerOf(sweep.Json["points"]![0]!["result"]!);

    static string UnbrokenAnswer(Scratch scratch) => Child.Run(
        [Programs.WithTestModels, "run", scratch["s.toml"], "--set", "fault=none", "--set", "seed=1", "--json"]).Answer;
}
