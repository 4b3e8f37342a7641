using Pdes.Scenarios;

namespace Pdes.Core.Tests;

public sealed class TimeScaleTests
{
    [TestCase(0.29, 0.01, 29)]
    [TestCase(0.57, 0.01, 57)]
    [TestCase(1e11, 1e-6, 100_000_000_000_000_000)]
    [TestCase(123456789012.3, 1e-7, 1_234_567_890_123_000_000)]
    public void Conversion_rounds(double time, double tick, long ticks) =>
        Assert.That(new TimeScale(tick).ToTicks(time), Is.EqualTo(ticks));

    [Test]
    public void The_default_tick_follows_the_durations()
    {
        Distribution[] laws = [Distribution.Constant(0.5), Distribution.Exponential(2), Distribution.Exponential(140)];
        Assert.That(TickChoice.For(laws).Tick, Is.EqualTo(1e-6));
        Assert.That(TickChoice.For([Distribution.Exponential(1, min: 1e-9)]).Tick, Is.EqualTo(1e-9));
        var scale = TickChoice.For([Distribution.Constant(2.83e-6), Distribution.Exponential(30)]);
        Assert.That(scale.Tick, Is.EqualTo(1e-8));
        Assert.That(TickChoice.For([Distribution.Constant(3)]).Tick, Is.EqualTo(1e-6));
    }

    [Test]
    public void The_default_tick_does_not_follow_the_end() => Assert.That(
        Runs.Load(Repository.Example("atm-8"), null, "end=1e11").Model.Time.Tick,
        Is.EqualTo(Runs.Load(Repository.Example("atm-8"), null, "end=1").Model.Time.Tick));

    [Test]
    public void A_horizon_that_does_not_fit_is_refused_with_a_tick_that_does()
    {
        string scenario = Repository.Example("atm-8");
        Assert.That(
            () => Runs.Load(scenario, null, "end=9.2e12"),
            Throws.TypeOf<ScenarioException>().With.Message.Contains("tick = 1e-05"));
        Model model = Runs.Load(scenario, null, "end=9.2e12", "tick=1e-05").Model;
        Assert.That(model.Settings.End, Is.EqualTo(920_000_000_000_000_000));
    }
}
