using System.Text.Json.Nodes;
using Pdes.Hosting.Studies.Sweep;

namespace Pdes.Hosting.Tests;

public sealed class SweepTests
{
    [Test]
    [Category("Wide")]
    public void Each_point_equals_its_own_run([Values(1, 2, 5)] int threads)
    {
        JsonArray points = Sweep("--vary", "buffer=5:20:x2", "--threads", $"{threads}").Json["points"]!.AsArray();
        Assert.That(points.Select(point => $"{point!["values"]![0]}"), Is.EqualTo(new[] { "5", "10", "20" }));
        Assert.That(points.Select(point => Exit.AnswerOf(point!["result"]!)), Is.EqualTo(points.Select(point =>
            Programs.Alone(
                "run", "atm-8", "--set", "end=1e5", "--set", $"buffer={point!["values"]![0]}",
                "--protocol", "sequential", "--json").Answer)));
    }

    [TestCase("atm-mixed", "warmup=1234")]
    [TestCase("atm-8", "sources.gap.mean=0.5")]
    [TestCase("atm-8", "tick=1e-13")]
    [Category("Wide")]
    public void Sizes_that_share_their_arrivals_equal_sizes_that_do_not(string example, string setting)
    {
        string[] sweep =
        [
            "sweep", example, "--set", "end=2e4", "--set", setting, "--vary", "buffer=1:9,50,1e5", "--vary", "seed=1,2",
            "--json", "--threads", "1",
        ];
        string[] sequential = [.. sweep, "--protocol", "sequential"];
        Assert.That(Answers(sweep), Has.Length.EqualTo(22).And.EqualTo(Answers(sequential)));

        static string[] Answers(string[] command) =>
        [
            .. Programs.Alone(command).Json["points"]!.AsArray()
                .Select(point => Exit.AnswerOf(point!["result"]!) + point["result"]!["series"]!.ToJsonString()),
        ];
    }

    [Test]
    public void A_second_time_runs_only_the_missing_points()
    {
        using var scratch = new Scratch();
        JsonNode first = Sweep("--vary", "buffer=5,10", "--out", scratch.Folder).Json;
        Exit second = Sweep("--vary", "buffer=5,10,20", "--out", scratch.Folder);
        Assert.That(second.Error, Does.Contain("2 of 3 points are in the folder already"));
        bool wasKept = JsonNode.DeepEquals(second.Json["points"]![1], first["points"]![1]);
        Assert.That(wasKept, "a point that ran again would have another run time");
        var firstColumn = File.ReadAllLines(scratch["sweep.csv"]).Select(row => row.Split(',')[0]);
        Assert.That(firstColumn, Is.EqualTo(new[] { "buffer", "5", "10", "20" }));
        Exit reseeded = Sweep("--vary", "buffer=5", "--set", "seed=2", "--out", scratch.Folder);
        Assert.That(reseeded.Error, Does.Not.Contain("already"));
    }

    [TestCase("6min:8min", "6min 7min 8min")]
    [TestCase("0.5s:1.5s:0.5s", "0.5s 1s 1.5s")]
    [TestCase("1ms:4ms:x2", "1ms 2ms 4ms")]
    [TestCase("1st:2nd", "1st:2nd")]
    public void A_range_may_have_a_unit(string range, string values) =>
        Assert.That(string.Join(' ', SweepAxis.Parse($"mean={range}").Values), Is.EqualTo(values));

    [Test]
    public void A_range_with_two_units_is_refused([Values("30s:2min:30s", "6min:8min:1", "6:8min")] string range) =>
        Assert.That(() => SweepAxis.Parse($"mean={range}"), Throws.Exception.With.Message.Contains("the same unit"));

    [Test]
    public void Two_keys_give_every_combination()
    {
        Exit swept = Sweep("--vary", "buffer=5,6", "--vary", "service_time=0.1:0.3:0.1");
        var combinations =
            swept.Json["points"]!.AsArray().Select(point => string.Join(' ', point!["values"]!.AsArray()));
        Assert.That(combinations, Is.EqualTo(new[] { "5 0.1", "5 0.2", "5 0.3", "6 0.1", "6 0.2", "6 0.3" }));
    }

    [TestCase("buffer", "must have the form")]
    [TestCase("buffer=9:1", "must rise")]
    [TestCase("buffer=1:1e9", "limit of 100000 points")]
    [TestCase("buffer=10,0", "--vary buffer=0")]
    [TestCase("bufer=10", "Did you mean 'buffer'")]
    public void A_bad_list_is_refused_before_any_point_runs(string vary, string cause)
    {
        Exit exit = Sweep("--vary", vary);
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.Error, Does.Contain(cause));
    }

    static Exit Sweep(params string[] options) =>
        Programs.Alone(["sweep", "atm-8", "--set", "end=1e5", "--json", .. options]);
}
