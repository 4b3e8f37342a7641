using Pdes.Running;
using Pdes.Testing.Models;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>Stop requests and printed lines take effect in model-time order under every protocol.</summary>
public sealed class CommitTests
{
    [TestCase(0, 31)]
    [TestCase(15, 45)]
    public void A_stop_request_ends_the_run_after_its_notice(long notice, long end)
    {
        // LP 0 would stop it at 40, but LP 5 is first. No link joins them.
        RunResult result = Everywhere.Agree(() => Ticking(notice, (ref sim, _) =>
        {
            if (sim is { Self: 5, Now: 30 } or { Self: 0, Now: 40 }) sim.Stop();
        }), end: 1e15);
        double total = result.Value("total");
        Assert.That((result.Completed, result.Reached, total), Is.EqualTo((true, end, 6.0 * (end - 1))));
    }

    [Test]
    public void A_stop_request_must_have_been_allowed()
    {
        string failure = Everywhere.FailAlike(() => Ticking(null, (ref sim, _) => sim.Stop()), end: 10);
        Assert.That(failure, Does.Contain("Layout.AllowStop"));
    }

    [Test]
    public void Lines_come_in_event_order_and_end_at_an_error([Values] bool fails)
    {
        string[] all =
        [
            .. from time in Enumerable.Range(1, 3000)
               where time % 500 == 0
               from lp in Enumerable.Range(0, 6)
               select $"LP {lp} at time {time}: hello",
        ];
        foreach (Setup setup in Runs.Matrix.Append(new()))
        {
            var onlooker = new Onlooker();
            Assert.That(Run, fails ? Throws.TypeOf<AgreedFailureException>() : Throws.Nothing);
            Assert.That(onlooker.Lines, Is.EqualTo(fails ? all[..9] : all), $"{setup}");

            void Run() => Runs.Run(
                () => Runs.Load(_ => Ticking(null, Script), end: 3001),
                setup,
                rank => rank == 0 ? onlooker : new Onlooker());
        }

        void Script(ref Context<long> sim, Scripted model)
        {
            if (sim.Now % 500 == 0) sim.Print("hello");
            if (fails && sim is { Self: 2, Now: 1000 }) throw new InvalidOperationException();
        }
    }

    static Scripted Ticking(long? stopNotice, StartScript more) => new()
    {
        Count = 6,
        Lookahead = null,
        StopNotice = stopNotice,
        Start = (ref sim, _) => sim.Send(sim.Self, 1, 0),
        Handle = (_, ref _, ref sim, model) =>
        {
            sim.Add(model.Total, 1);
            sim.Send(sim.Self, 1, 0);
            more(ref sim, model);
        },
    };
}
