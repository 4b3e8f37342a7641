using Pdes.Models;

namespace Pdes.Hosting.Tests.Studying;

public sealed class StudyCallTests
{
    const string Servers = "stations.a.servers";

    static readonly ScenarioSource Desk = ScenarioSource.FromToml(Erlang.Line(1e5, 1.6));
    static readonly SimulationOptions Options = new() { Threads = 2 };

    // By Erlang's formula the mean wait is 2.84 with 2 servers, 0.31 with 3 and 0.06 with 4.
    static readonly StudyGoals ShortWait = new StudyGoals().AtMost("a.mean_wait", 0.1);

    static Simulator Simulator => new Simulator().AddModels(BuiltInModels.All);

    [Test]
    public void Size_and_optimize_find_what_theory_gives()
    {
        SizeAnswer size = Simulator.Size(Desk, Servers, ShortWait, options: Options);
        Assert.That((size.Value, size.IsTrusted), Is.EqualTo((4.0, true)));
        OptimizeAnswer cheapest = Simulator.Optimize(Desk, [new(Servers, 1, 9, Cost: 2.5m)], ShortWait, Options);
        Assert.That((cheapest.Values![Servers], cheapest.Cost, cheapest.IsTrusted), Is.EqualTo((4L, 10m, true)));
    }

    [Test]
    public void Contrast_gives_the_difference()
    {
        MetricResult change = Simulator.Contrast(Desk, Desk.With(Servers, 4), Options).Differences["a.mean_wait"];
        Assert.That(change.Value, Is.EqualTo(Erlang.MeanWait(4, 1.6) - Erlang.MeanWait(3, 1.6)).Within(10).Percent);
        Assert.That(change.IsTrusted, Is.True);
    }

    [Test]
    public void A_study_without_a_goal_is_refused() => Assert.That(
        () => Simulator.Size(Desk, Servers, new(), options: Options),
        Throws.TypeOf<SimulationInputException>().With.Message.Contains("needs one goal"));
}
