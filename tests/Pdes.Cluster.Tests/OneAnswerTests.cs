using System.Text.Json.Nodes;
using static Pdes.Cluster.Tests.References;

namespace Pdes.Cluster.Tests;

/// <summary>The promise, checked on real MPI processes.</summary>
public sealed class OneAnswerTests(string mpi) : UnderMpi(mpi)
{
    [Test]
    public void Eight_ranks_print_the_default_figures_once_and_nothing_stray()
    {
        Exit exit = OnMpi(8);
        Assert.That((exit.Code, exit.ErrorLines.Length), Is.EqualTo((0, 0)), exit.Error);
        Assert.That(Figures(exit), Is.EqualTo(Figures(Programs.Alone())).And.Length.GreaterThan(6));

        static string[] Figures(Exit run) =>
            [.. run.Output.Split('\n').Where(line => !line.StartsWith("relaxation", StringComparison.Ordinal))];
    }

    [Test]
    [Category("Wide")]
    public void Every_protocol_gives_the_sequential_answer([Values(1, 2, 3, 8)] int ranks)
    {
        string partition = IsMpich ? "block" : "round-robin";
        foreach (string[] scenario in (string[][])[Atm, Phold])
        {
            Exit compared = OnMpi(ranks, ["compare", .. scenario, "--partition", partition]);
            JsonArray results = compared.Json["results"]!.AsArray();
            var answers = results.Select(result => Exit.AnswerOf(result!));
            Assert.That(answers, Has.Exactly(results.Count).EqualTo(Sequential(scenario)));
            var transports = results.Select(result => $"{result!["transport"]} {result["ranks"]}");
            Assert.That(transports, Is.All.EqualTo($"mpi {ranks}"));
        }
    }

    [Test]
    [Category("Slow")]
    public void All_eight_LP_protocols_agree_on_a_CQN([Values(1, 2, 3, 8)] int ranks)
    {
        foreach (string keys in IsMpich ? CqnCases.Keys : CqnCases.Keys[2..3])
        {
            var settings = $"end=12;warmup=2;{keys}".Split(';').SelectMany(key => new[] { "--set", key });
            JsonNode comparison = OnMpi(ranks, ["compare", "cqn", "--json", .. settings]).Json;
            int protocols = comparison["results"]!.AsArray().Count;
            Assert.That(((bool)comparison["agree"]!, protocols), Is.EqualTo((true, 8)), keys);
        }
    }

    [Test]
    [Category("Slow")]
    public void Segments_give_one_answer_on_any_number_of_ranks(
        [Values("recurrent-state", "replications")] string protocol)
    {
        string[] command =
        [
            "run", "central-server-300", "--protocol", protocol, "--segments", "50", "--set", "end_arrivals=2e5",
            "--json",
        ];
        var answers = ((int[])[1, 2, 3, 8]).Select(ranks => OnMpi(ranks, command).Answer);
        Assert.That(answers.Distinct(), Has.Exactly(1).Items);
    }

    [Test]
    [Category("Slow")]
    public void Routers_lines_and_the_time_horizon_agree_with_one_thread()
    {
        Assert.That((bool)OnMpi(3, "compare", "routers", "--set", "end=2", "--json").Json["agree"]!);
        Exit onDemand = OnMpi(3, "run", "lines", "--nulls", "on-demand", "--json");
        Assert.That(onDemand.Answer, Is.EqualTo(Sequential(["lines", "--json"])));
        string[] horizon = ["run", "time-horizon", "--set", "steps=50", "--json"];
        Assert.That(OnMpi(3, horizon).Answer, Is.EqualTo(Programs.Alone([.. horizon, "--threads", "1"]).Answer));
    }

    [Test]
    public void Reproduce_runs_under_mpiexec_and_prints_once()
    {
        JsonArray blocks = OnMpi(2, "reproduce", "rizvi", "--json").Json["blocks"]!.AsArray();
        var headings =
            blocks.Where(block => $"{block!["kind"]}" == "table").Select(table => $"{table!["headers"]![0]}"[..8]);
        Assert.That(headings, Is.EqualTo(new[] { "Case I, ", "Case II:", "Case III", "Case IV,", "Case V: " }));
    }

    [Test]
    [Category("Wide")]
    public void The_interval_length_does_not_matter([Values(300, 7e4, 1e9)] double interval) =>
        Assert.That(OnMpi(3, ["run", .. Atm, "--set", $"interval={interval}"]).Answer, Is.EqualTo(Sequential(Atm)));

    [Test]
    [Category("Slow")]
    public void Random_models_agree_and_roll_back([Values(2, 3, 9)] int ranks)
    {
        using var scratch = new Scratch();
        string file = scratch.Write("s.toml", $"model = 'random'\nseed = 5\nend = {6000 / ranks}\ntick = 1");
        JsonNode comparison = Child.Run(Mpiexec(ranks, Programs.WithTestModels, "compare", file, "--json")).Json;
        Assert.That((bool)comparison["agree"]!);
        AssertRolledBack(comparison["results"]!.AsArray().Single(result => $"{result!["protocol"]}" == "time-warp")!);
    }

    [Test]
    [Category("Wide")]
    public void Time_Warp_runs_PHOLD_without_lookahead([Values(2, 3, 8)] int ranks)
    {
        string[] scenario = ["phold-zero", "--set", "end=100", "--set", "lps=128", "--json"];
        Exit exit = OnMpi(ranks, ["run", .. scenario, "--protocol", "time-warp"]);
        Assert.That(exit.Answer, Is.EqualTo(Sequential(scenario)));
        AssertRolledBack(exit.Json);
    }

    [Test]
    public void The_MPI_transport_passes_the_transport_checks([Values(1, 4)] int ranks)
    {
        Exit exit = Child.Run(Mpiexec(ranks, Programs.WithTestModels, TransportCheck.Command));
        Assert.That((exit.Code, exit.Error), Is.EqualTo((0, "")));
        Assert.That(exit.Output.Split("checks passed"), Has.Length.EqualTo(ranks + 1));
    }

    static void AssertRolledBack(JsonNode result)
    {
        string[] figures = ["rollbacks", "cascaded_rollbacks", "anti_messages", "gvt_rounds"];
        Assert.That(figures.Select(figure => (long)result["engine"]![figure]!), Is.All.Positive);
    }
}
