using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests.Studying;

public sealed class OptimizeTests
{
    [Test]
    public void It_finds_the_design_that_theory_gives([Values(1, 4, 8)] int problem) =>
        Assert.That(Problem.All[problem].Solve(seed: 1), Is.EqualTo((true, true)));

    [Test, Category("Slow")]
    public void Over_many_seeds_it_meets_the_goals_at_nearly_the_least_cost()
    {
        int seeds = int.TryParse(Environment.GetEnvironmentVariable("PDES_SEEDS"), out int asked) ? asked : 1;
        var found = new List<(bool Meets, bool IsCheap)>();
        foreach (Problem problem in Problem.All)
        {
            (bool Meets, bool IsCheap)[] runs = [.. Enumerable.Range(1, seeds).AsParallel().Select(problem.Solve)];
            TestContext.Progress.WriteLine(
                $"{problem}: {runs.Count(one => one.Meets)} meet, {runs.Count(one => one.IsCheap)} are cheap");
            found.AddRange(runs);
        }

        Assert.That(found.Count(one => one.Meets), Is.AtLeast(0.95 * found.Count));
        Assert.That(found.Count(one => one.IsCheap), Is.AtLeast(0.9 * found.Count));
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
    [TestCase("stations.a.servers=1:3", "a.mean_wait=5Mbps", 2, "the unit is not one that a.mean_wait can have")]
    [TestCase("stations.a.servers=1:3", "a.utilization=80", 2, "Did you mean 80%?")]
    [TestCase("stations.a.servers=1:3", "a.mean_response=1", 1, "The closest is stations.a.servers=3")]
    public void What_cannot_be_answered_gets_a_clear_message(string choice, string goal, int code, string message)
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", Erlang.Line(5000, 1.6));
        Exit exit = Programs.Alone("optimize", scenario, "--choose", choice, "--at-most", goal);
        Assert.That(exit.Code, Is.EqualTo(code));
        Assert.That(exit.Error + exit.Output.ReplaceLineEndings(" "), Does.Contain(message));
    }
}
