using Pdes.Running;

namespace Pdes.Models.Tests;

public sealed class RoutersTests
{
    static readonly string Routers = Repository.Example("routers");

    [Test]
    public void A_single_router_is_an_M_M_1_K_queue()
    {
        string[] keys = ["subnets=1", "rate=125", "sizes=exponential", "service_time=0", "buffer=5", "end=1000"];
        RunResult result = Runs.Run(Routers, new(), keys);
        double[] weights = [.. Enumerable.Range(0, 6).Select(present => Math.Pow(0.8, present))];
        double wait = Enumerable.Range(0, 5).Sum(found => found * 8e-4 * weights[found]) / weights[..5].Sum();
        Theory.Meets(result["loss_probability"], weights[5] / weights.Sum(), 0.02);
        Theory.Meets(result["mean_router_wait"], wait, 0.01);
        Theory.Meets(result["mean_latency"], wait + 8e-4 + 2e-3, 0.01);
    }

    [TestCase("ring", 5, 1 + 6 / 5.0)]
    [TestCase("mesh", 5, 1 + 4 / 5.0)]
    [TestCase("torus", 12, 1 + 1 + 2 / 3.0)]
    public void Routes_are_shortest(string topology, int subnets, double hops)
    {
        string[] keys = [$"topology={topology}", $"subnets={subnets}", "rate=10", "max_hops=99", "end=200"];
        Theory.Meets(Runs.Run(Routers, new(), keys)["mean_hops"], hops, 0.01);
    }

    [Test]
    public void The_hop_limit_drops_what_is_too_far()
    {
        // On a 4 by 4 torus one subnet in 16 is five routers away.
        RunResult result = Runs.Run(Routers, new(), "rate=10", "end=200");
        Theory.Meets(result["loss_probability"], 1 / 16.0, 0.03);
        Assert.That(result.Value("dropped_buffer_full"), Is.Zero);
    }

    [Test]
    [Category("Slow")]
    public void Every_protocol_gives_one_answer()
    {
        string[] keys = ["end=1.3", "buffer=3"];
        RunResult reference = Runs.Run(Routers, new(), keys);
        Assert.That(reference.Value("dropped_buffer_full"), Is.Positive);
        foreach (Setup setup in Runs.Matrix)
        {
            RunResult result = Runs.Run(Routers, setup, keys);
            Assert.That(result.Answer(), Is.EqualTo(reference.Answer()), $"{setup}");
        }
    }
}
