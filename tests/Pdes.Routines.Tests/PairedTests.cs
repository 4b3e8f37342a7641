using static Pdes.Routines.RoutineModel;

namespace Pdes.Routines.Tests;

public sealed class PairedTests
{
    const string Paired = "streams = 'paired'\n";

    [Test]
    public void An_entity_draws_the_same_whatever_the_design()
    {
        string[] Draws(string keys) => [.. Sketch.Lines(Callers, keys).Select(line => line.Split(": ")[1]).Order()];
        Assert.That(
            Draws(Paired + "desks = 1"),
            Has.Length.EqualTo(30).And.Unique.And.EqualTo(Draws(Paired + "desks = 3")));
        Assert.That(Draws("desks = 1"), Is.Not.EqualTo(Draws("desks = 3")));
    }

    [Test]
    public void Entities_that_travel_keep_one_answer_under_every_protocol()
    {
        static Model Load() => Examples.Load("region", "streams=paired", "end=20d");
        string expected = Runs.Run(Load, new()).Answer();
        foreach (var protocol in Runs.ParallelLpProtocols)
            Assert.That(Runs.Run(Load, new(protocol, Ranks: 2)).Answer(), Is.EqualTo(expected));
    }

    [Test]
    public void Paired_desks_agree_with_erlang()
    {
        // M/M/2 at a load of 0.8 waits 0.64 / 0.36 services.
        RunResult result = Examples.Run("mm2", "streams=paired", "end=1e6");
        string wait = result.Metrics.First(metric => metric.Name.EndsWith("mean_wait", StringComparison.Ordinal)).Name;
        Assert.That(result.Value(wait), Is.EqualTo(1.6 * 0.64 / 0.36).Within(5).Percent);
    }

    /// <summary>They come in pairs, and a manager is called only when the desks are full.</summary>
    static async Routine Callers(Sketch model)
    {
        for (int pair = 0; pair < 15; pair++)
        {
            await Hold(Exponential(1));
            if (model.Desks.Free == 0) Launch(Manager());
            Launch(Caller(model));
            Launch(Caller(model));
        }
    }

    static async Routine Manager() => await Hold(Exponential(1));

    static async Routine Caller(Sketch model)
    {
        using Grant desk = await Take(model.Desks);
        double talk = Exponential(1);
        Print($"{talk}");
        await Hold(talk);
    }
}
