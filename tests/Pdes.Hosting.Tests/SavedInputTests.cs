using System.Text;
using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

/// <summary>Files as people's editors and spreadsheets save them.</summary>
public sealed class SavedInputTests
{
    // Traced by hand: the cell at 1.5 finds two present and is lost, and the one at 2.25 finds room.
    const string Replay = """
        # Café
        model = "atm"
        end = 10
        service_time = 1
        buffer = 2
        sources = [{ trace = { file = "zeiten-ü.csv", column = "time" } }]
        """;

    const string Times = "id,time\n1,1\n2,1.25\n3,1.5\n4,2.25\n5,7.5\n";

    static readonly Lazy<string> CleanAnswer = new(() => Run(Replay, Times).Answer);

    [Test]
    [Category("Wide")]
    public void A_trace_is_replayed_under_every_protocol(
        [Values("relaxation", "sequential", "null-message", "time-warp")] string protocol)
    {
        Exit exit = Run(Replay, Times, null, "--protocol", protocol, "--threads", "3");
        JsonNode metrics = exit.Json["metrics"]!;
        string figures =
            $"{metrics["cells"]!["value"]} {metrics["lost"]!["value"]} {metrics["mean_response"]!["value"]}";
        Assert.That(figures, Is.EqualTo("5 1 1.375"));
        Assert.That(exit.Answer, Is.EqualTo(CleanAnswer.Value));
    }

    [Test]
    public void A_long_trace_beside_random_sources_gives_one_answer_on_MPI()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        long time = 0;
        var times = Enumerable.Range(0, 200_000).Select(_ => time += random.Next(3));
        scratch.Write("times.csv", "time\n" + string.Join('\n', times));
        const string Trace = "[[sources]]\ntrace = { file = 'times.csv', column = 1 }";
        string atm = Repository.Example("atm-8").Replace("1e7", "3e5\ninterval = 5e4", StringComparison.Ordinal);
        string scenario = scratch.Write("mixed.toml", atm + Trace);
        Exit sequential = Programs.Alone("run", scenario, "--json", "--protocol", "sequential");
        Assert.That(Programs.OnMpi(3, "run", scenario, "--json").Answer, Is.EqualTo(sequential.Answer));
    }

    [Test]
    public void Encoding_line_ends_and_letter_case_make_no_difference(
        [Values("utf-8", "utf-16", "utf-16BE", "latin1")] string encoding)
    {
        string saved = Replay.Replace("buffer", "Buffer", StringComparison.Ordinal)
            .Replace("atm", "ATM", StringComparison.Ordinal)
            .ReplaceLineEndings("\r\n");
        string csv = ("Größen\n" + Times.ToUpperInvariant()).ReplaceLineEndings("\r\n");
        Assert.That(Run(saved, csv, Encoding.GetEncoding(encoding)).Answer, Is.EqualTo(CleanAnswer.Value));
    }

    [TestCase("id;time\n1;1\n2;1,25\n3;1,5\n4;2,25\n5;7,5\n")]
    [TestCase("Port 3, Monday\n\nid\ttime\n1\t1\n\n2\t1.25\n3\t1.5\n4\t2.25\n5\t7.5\n\t\n")]
    [TestCase("id,time\n1,\"1\"\n2,\"1,25\"\n3,\"1,5\"\n4,\"2,25\"\n5,\"7,5\"")]
    [Category("Wide")]
    public void A_spreadsheets_dialect_makes_no_difference(string csv) =>
        Assert.That(Run(Replay, csv).Answer, Is.EqualTo(CleanAnswer.Value));

    [TestCase("id,time\n1,2\n2,-1\n", "csv:3")]
    [TestCase("id,time\n1,soon\n", "csv:2: 'soon'")]
    [TestCase("id,time\n1,1,25\n", "decimal commas")]
    [TestCase("id;time\n1;1,250\n2;2,500\n", "decimal")]
    [TestCase("id,tme\n1,1\n", "Did you mean 'tme'")]
    [TestCase("id,time\n", "no numbers")]
    public void What_is_wrong_or_ambiguous_is_named(string csv, string cause)
    {
        Exit exit = Run(Replay, csv);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.Error, Does.Contain(cause));
    }

    [Test]
    public void Units_mean_seconds()
    {
        string withUnits = Replay.Replace("end = 10", "end = '10 s'", StringComparison.Ordinal)
            .Replace("time = 1", "time = '1000ms'", StringComparison.Ordinal);
        Assert.That(Run(withUnits, Times).Answer, Is.EqualTo(CleanAnswer.Value));
    }

    [Test]
    public void Deep_nesting_and_a_model_beyond_memory_are_refused()
    {
        Assert.That(Run($"x = {new string('[', 100_000)}", Times).Code, Is.EqualTo(2));
        Exit exit = Programs.Alone("run", "phold-small", "--set", "lps=1e9", "--set", "events_per_lp=1e6");
        Assert.That(exit.Error, Does.Contain("GB of memory"));
    }

    [Test]
    public void The_jobs_and_links_of_a_network_count_towards_its_memory()
    {
        string[] run =
        [
            Programs.Product, "run", "cqn", "--threads", "1", "--set", "switches=20000", "--set",
            "servers_per_tandem=1000",
        ];
        Exit exit = Child.Run(run, ("DOTNET_GCHeapHardLimit", "0x80000000"));
        Assert.That((exit.Code, exit.Error.Contains("GB of memory", StringComparison.Ordinal)), Is.EqualTo((2, true)));
    }

    [Test]
    public void A_model_has_all_of_a_containers_memory_and_not_only_the_share_of_the_heap()
    {
        string[] run = [Programs.Product, "run", "phold-small", "--set", "lps=1e9"];
        Exit exit = Child.Run(
            run, ("DOTNET_GCTotalPhysicalMemory", $"{4_000_000_000:X}"), ("DOTNET_GCHeapHardLimitPercent", $"{75:X}"));
        Assert.That(exit.Error, Does.Contain("its ranks have 4 GB"));
    }

    static Exit Run(string scenario, string csv, Encoding? encoding = null, params string[] options)
    {
        using var scratch = new Scratch();
        encoding ??= new UTF8Encoding(false);
        File.WriteAllText(scratch["zeiten-ü.csv"], csv, encoding);
        File.WriteAllText(scratch["größe.toml"], scenario, encoding);
        return Programs.Alone(["run", scratch["größe.toml"], "--json", .. options]);
    }
}
