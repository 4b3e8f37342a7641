using System.Text.Json.Nodes;
using Pdes.Hosting.Results;
using Pdes.Hosting.Studies.Optimize;

namespace Pdes.Hosting.Tests.Studying;

public sealed class OptimizeTests
{
    const int MostServers = 30;

    /// <summary>
    /// The mean services of stations in a row, the cost of a server at each, and the wait allowed in all.
    /// </summary>
    static readonly (double[] Services, int[] Costs, double Wait)[] Lines =
    [
        ([4.5], [1], 0.3),
        ([1.6, 3.2], [1, 1], 0.6),
        ([2.5, 5.5], [5, 1], 0.8),
        ([7.3, 1.4], [2, 7], 1.2),
        ([0.8, 2.7, 4.4], [3, 2, 2], 0.9),
        ([3.5, 3.5, 3.5], [1, 2, 4], 1.1),
        ([1.5, 6.2, 2.4, 0.7], [4, 1, 3, 9], 1.5),
    ];

    [Test]
    public void It_finds_the_servers_that_theory_gives([Values(1, 2, 4)] int line) =>
        Assert.That(OnLine(line, seed: 1), Is.EqualTo((true, true)));

    [Test, Category("Slow")]
    public void Over_many_seeds_it_meets_the_goals_at_nearly_the_least_cost()
    {
        int seeds = int.TryParse(Environment.GetEnvironmentVariable("PDES_SEEDS"), out int asked) ? asked : 2;
        (bool Meets, bool IsCheap)[] found =
        [
            .. Enumerable.Range(0, Lines.Length * seeds).AsParallel()
                .Select(run => OnLine(run % Lines.Length, seed: 1 + run / Lines.Length)),
        ];
        TestContext.Out.WriteLine(
            $"{found.Length} runs, {found.Count(one => one.Meets)} meet, {found.Count(one => one.IsCheap)} cheap");
        Assert.That(found.Count(one => one.Meets), Is.AtLeast(0.95 * found.Length));
        Assert.That(found.Count(one => one.IsCheap), Is.AtLeast(0.9 * found.Length));
    }

    [Test]
    public void It_gives_one_answer_on_any_number_of_ranks_and_after_a_stop()
    {
        using var scratch = new Scratch();
        string[] command =
        [
            "optimize", scratch.Write("s.toml", Erlang.Line(2e4, 1.6, 3.2)), "--choose", "stations.a.servers=1:9@2",
            "--choose", "stations.b.servers=1:9", "--at-most", "mean_sojourn=5.4", "--json", "--threads",
        ];
        string[] saved = [.. command, "3", "--out", scratch["out"]];
        Exit stopped = Programs.Alone([.. saved, .. Programs.OneStep]);
        Assert.That((stopped.Code, $"{stopped.Json["status"]}"), Is.EqualTo((3, "stopped")));
        JsonNode resumed = Programs.Alone(saved).Json, alone = Programs.Alone([.. command, "1"]).Json;
        foreach (string field in (string[])["values", "cost", "points", "goals"])
            Assert.That($"{resumed[field]}", Is.Not.Empty.And.EqualTo($"{alone[field]}"));
        Assert.That(Programs.Alone("report", scratch["out"]).Code, Is.Zero);
    }

    [TestCase("stations.a.servers=5:3", "a.mean_wait=1", 2, "the range is empty")]
    [TestCase("stations.a.servers=1..3", "a.mean_wait=1", 2, "KEY=LOW:HIGH")]
    [TestCase("stations.a.server=1:3", "a.mean_wait=1", 2, "unknown key")]
    [TestCase("stations.a.servers=1:3", "a.mean_wat=1", 2, "there is no metric 'a.mean_wat'")]
    [TestCase("stations.a.servers=1:3", "a.mean_response=1", 1, "The closest is stations.a.servers=3")]
    public void What_cannot_be_answered_gets_a_clear_message(string choice, string goal, int code, string message)
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", Erlang.Line(5000, 1.6));
        Exit exit = Programs.Alone("optimize", scenario, "--choose", choice, "--at-most", goal);
        Assert.That(exit.Code, Is.EqualTo(code));
        Assert.That(exit.Error + exit.Output.ReplaceLineEndings(" "), Does.Contain(message));
    }

    static (bool Meets, bool IsCheap) OnLine(int line, int seed)
    {
        (double[] services, int[] costs, double wait) = Lines[line];
        var space = new Space(
            [.. costs.Select((cost, station) => new Choice($"stations.{station}.servers", 1, MostServers, cost))]);
        bool Meets(IEnumerable<long> servers) =>
            servers.Zip(services, (count, mean) => Erlang.MeanWait(count, mean)).Sum() <= wait;

        using var scratch = new Scratch();
        var goal = new Goal("mean_sojourn", new(services.Sum() + wait, IsUpper: true));
        var question = new OptimizeQuestion(
            new(scratch.Write("s.toml", Erlang.Line(4e4, services)), [$"seed={seed}"]), space, new([goal], false),
            new(new()), MayChooseProtocol: true);
        OptimizeResult found = InProcess.Conduct(study => new Optimizer(question, study).Run());
        if (found is not { Values: { } values, Cost: { } cost }) return (false, false);
        decimal least = space.CheaperThan(cost, int.MaxValue)!.Where(design => Meets(design.Values))
            .Select(design => design.Cost).Append(cost).Min();
        return (Meets(values.Values), cost <= 1.03m * least);
    }
}
