using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

/// <summary><c>size</c> and splitting, from the command line.</summary>
public sealed class RareLossTests
{
    // Twenty Erlangs. Erlang's C formula gives a mean wait of 0.075 with 24 servers, and 0.042 with 25.
    const string Pool = """
        model = "queueing"
        end = 1e5
        [[stations]]
        name = "pool"
        arrivals = { dist = "exponential", mean = 0.05 }
        service = { dist = "exponential", mean = 1 }
        """;

    static readonly string Capture = Path.Combine(Repository.Root, "examples", "traces", "web.toml");

    [Test]
    [Category("Slow")]
    public void Size_picks_splitting_for_a_rare_loss_and_goes_by_the_top_of_the_interval()
    {
        using var scratch = new Scratch();
        JsonNode found = Size("atm-8", "buffer", "--at-most", "loss_probability=1e-9", "--out", scratch.Folder).Json;
        Assert.That((long)found["value"]!, Is.InRange(478, 486), "the exact loss passes 1e-9 between 477 and 478");
        Assert.That(((string)found["key"]!, (bool)found["trusted"]!), Is.EqualTo(("buffer", true)));
        JsonNode result = PointAt(found, (long)found["value"]!)["result"]!;
        Assert.That((string)result["protocol"]!, Is.EqualTo("splitting"));
        Assert.That((double)result["metrics"]!["loss_probability"]!["high"]!, Is.AtMost(1e-9));
        Assert.That(File.ReadAllText(scratch["report.html"]), Does.Contain("The least buffer"));
    }

    [TestCase("pool.mean_wait=0.055", 25)]
    [TestCase("pool.mean_wait=1e6", 21)]
    [TestCase("pool.utilization=90%", 23)]
    [Category("Slow")]
    public void Size_passes_over_overloaded_servers(string goal, long servers)
    {
        using var scratch = new Scratch();
        Exit exit = Size(scratch.Write("pool.toml", Pool), "stations.pool.servers", "--at-most", goal);
        Assert.That((long)exit.Json["value"]!, Is.EqualTo(servers));
    }

    [Test]
    [Category("Slow")]
    public void Size_finds_the_same_on_any_ranks()
    {
        string[] size = ["size", "atm-mixed", "buffer", "--at-most", "loss_probability=1e-4", "--json"];
        static string[] Answers(Exit exit) =>
            [.. exit.Json["points"]!.AsArray().Select(point => Exit.AnswerOf(point!["result"]!))];
        Assert.That(Answers(Programs.OnMpi(3, size)), Is.EqualTo(Answers(Programs.Alone([.. size, "--threads", "1"]))));
    }

    [Test]
    public void Size_finds_the_least_buffer_that_loses_nothing_of_a_capture()
    {
        long buffer = (long)Size(Capture, "buffer", "--at-most", "lost=0").Json["value"]!;
        long Lost(long size) =>
            (long)Programs.Alone("run", Capture, "--set", $"buffer={size}", "--json")
                .Json["metrics"]!["lost"]!["value"]!;
        Assert.That((Lost(buffer - 1) > 0, Lost(buffer)), Is.EqualTo((true, 0)));
    }

    [Test]
    [Category("Slow")]
    public void Size_gives_no_answer_from_runs_that_are_too_short_to_see_a_loss()
    {
        Exit exit = Size("atm-8", "buffer", "--at-most", "loss_probability=1e-9", "--protocol", "relaxation");
        Assert.That(exit.Code, Is.EqualTo(1));
        Assert.That(JsonNode.Parse(exit.Output)!["value"], Is.Null);
    }

    [TestCase("Did you mean 'buffer'?", "bufer", "--at-most", "lost=0")]
    [TestCase("there is no metric 'los'", "buffer", "--at-most", "los=0")]
    [TestCase("is not METRIC=VALUE", "buffer", "--at-least", "lost")]
    [TestCase("needs one goal", "buffer")]
    [TestCase("between 0 and 1", "buffer", "--at-most", "loss_probability=2")]
    [TestCase("without a value", "buffer=3", "--at-most", "lost=0")]
    public void Size_names_what_is_wrong_with_its_input(string cause, params string[] words)
    {
        Exit exit = Size(["atm-8", .. words]);
        Assert.That((exit.Code, exit.ErrorLines.Length), Is.EqualTo((2, 1)));
        Assert.That(exit.Error, Does.Contain(cause));
    }

    [Test]
    public void A_trace_cannot_be_split()
    {
        Exit exit = Programs.Alone("run", Capture, "--protocol", "splitting");
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.Error, Does.Contain("Replay it under an exact protocol"));
    }

    [Test]
    public void The_report_shows_the_levels_and_the_gain()
    {
        using var scratch = new Scratch();
        string[] run = ["run", "atm-8", "--protocol", "splitting", "--set", "buffer=400", "--set", "end=1e6"];
        JsonNode target =
            Programs.Alone([.. run, "--json", "--out", scratch.Folder]).Json["splitting"]!["targets"]![0]!;

        // Each level halves a chance that ends near 2e-8, or 2^-26.
        Assert.That(target["levels"]!.AsArray(), Has.Count.InRange(20, 28));
        Assert.That((double)target["gain"]!, Is.GreaterThan(100));
        Assert.That(File.ReadAllText(scratch["report.html"]), Does.Contain("The levels").And.Contain(">gain<"));
    }

    static Exit Size(params string[] words) => Programs.Alone(["size", .. words, "--json"]);

    static JsonNode PointAt(JsonNode found, long value) =>
        found["points"]!.AsArray().Single(point => (long)point!["value"]! == value)!;
}
