using Pdes.Hosting.Ranks;
using Pdes.Kernel;
using Pdes.Running;
using Pdes.Testing.Models;
using Pdes.Transport;

namespace Pdes.Hosting.Tests;

/// <summary>The handlers here count the seconds themselves, so no test waits.</summary>
public sealed class StuckHandlerTests
{
    const string Stuck = "LP 1 at time 3: its handler has not returned for";

    [Test]
    public void A_stop_ends_a_handler_that_outlasts_the_grace() => Assert.That(
        Verdicts(HandlerTimer.GraceSeconds + 1, wantsStop: true),
        Has.Exactly(1).Items.And.One.StartsWith($"end: {Stuck} 10 s (LP type Actor)"));

    [Test]
    public void Without_a_stop_there_is_one_warning() => Assert.That(
        Verdicts(5 * HandlerTimer.WarningSeconds, wantsStop: false),
        Has.Exactly(1).Items.And.One.StartsWith($"warn: {Stuck} 60 s"));

    [Test]
    public void Slow_events_that_return_are_left_alone() =>
        Assert.That(Verdicts(HandlerTimer.GraceSeconds, wantsStop: true, isEveryEventSlow: true), Is.Empty);

    [Test]
    public void A_slow_start_has_a_longer_grace() =>
        Assert.That(Verdicts(0, wantsStop: true, secondsInStart: HandlerTimer.SetUpGraceSeconds), Is.Empty);

    [Test]
    public void Time_outside_the_handlers_does_not_count()
    {
        using var probe = new HandlerProbe();
        var observer = new Looker(probe);
        Simulation.Run(Runs.Load(_ => Ticking((_, _) => { }), end: 9), new(), new SoloTransport(), observer);
        Assert.That(observer.Calls, Is.Not.Empty.And.All.Null);
    }

    static List<string> Verdicts(int seconds, bool wantsStop, bool isEveryEventSlow = false, int secondsInStart = 0)
    {
        var verdicts = new List<string>();
        using var probe = new HandlerProbe();
        var timer = new HandlerTimer(text => verdicts.Add($"warn: {text}"), text => verdicts.Add($"end: {text}"));
        Simulation.Run(Runs.Load(_ => Ticking(Linger), end: 9), new(), new SoloTransport());
        return verdicts;

        void Linger(int process, long time)
        {
            bool isSlow = isEveryEventSlow || (process, time) == (1, 3);
            int looks = time == 0 ? secondsInStart : isSlow ? seconds : 0;
            for (int look = 0; look < looks; look++) timer.CountSecond(probe.Look(), wantsStop);
        }
    }

    static Scripted Ticking(Action<int, long> inHandler)
    {
        return new() { Count = 2, Start = Tick, Handle = (_, ref _, ref sim, model) => Tick(ref sim, model) };

        void Tick(ref Context<long> sim, Scripted model)
        {
            inHandler(sim.Self, sim.Now);
            sim.Send(sim.Self, 1, 0);
        }
    }

    sealed class Looker(HandlerProbe probe) : IRunObserver
    {
        public List<HandlerCall?> Calls { get; } = [];

        public bool WantsStop => false;

        public void Progressed(RunProgress progress) => Calls.Add(probe.Look());
    }
}
