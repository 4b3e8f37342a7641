using Pdes.Contract;

namespace Pdes.Models.Tests;

public sealed class PholdTests
{
    static readonly string Small = Repository.Example("phold-small");

    [Test]
    public void Events_come_at_the_rate_of_the_balls_over_the_mean_delay()
    {
        const double Expected = 1024 * 16 * 50 / 1.0;
        var result = Runs.Run(Small, new(), "end=60", "warmup=10");
        Assert.That(result.Value("events"), Is.EqualTo(Expected).Within(4 * Math.Sqrt(Expected)));
    }

    [Test]
    public void The_share_of_events_between_two_ranks_is_half_of_remote()
    {
        Figures figures = Runs.Run(Small, new(Protocol.Window, 2), "end=20").Figures;
        Assert.That((double)figures[Figure.RemoteEvents] / figures[Figure.Events], Is.EqualTo(0.125).Within(0.005));
    }

    [TestCase("lookahead=0.1")]
    [TestCase("lookahead=0")]
    [TestCase("lookahead=1")]
    [TestCase("remote=1")]
    [TestCase("lps=2")]
    [Category("Wide")]
    public void Every_protocol_gives_one_answer(string key)
    {
        string reference = Runs.Run(Small, new(), "end=8", key).Answer();
        foreach (Setup setup in Runs.Matrix)
        {
            var result = Runs.Run(Small, setup, "end=8", key);
            Assert.That(result.Answer(), Is.EqualTo(reference), $"{setup}");
        }
    }
}
