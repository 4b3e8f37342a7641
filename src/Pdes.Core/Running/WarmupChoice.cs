using Pdes.Transport;

namespace Pdes.Running;

/// <summary>
/// <c>warmup = "auto"</c>. A pilot run gives 200 batch means of the model's level, and MSER drops the first ones that most narrow the
/// interval of the rest. As in MSER-5 each batch spans many observations. The pilot is lengthened until the cut lies in its first third.
/// </summary>
static class WarmupChoice
{
    const int Batches = 200, DurationsInFirstPilot = 2000, Growth = 4;

    /// <summary>Collective. Returns the warm-up in ticks, whether the pilot settled, and whether the user stopped it.</summary>
    public static (long Ticks, bool Settled, bool WasStopped) Make(Model model, ITransport world, IRunObserver? observer)
    {
        RunSettings scenario = model.Settings;
        for (double length = DurationsInFirstPilot * scenario.LongestMean; ; length *= Growth)
        {
            long span = Math.Max(1, (long)Math.Min(length, scenario.End) / Batches);
            model.Settings = scenario with { Warmup = 0, End = span * Batches, EndArrivals = null, ChoosesWarmup = false };
            RunResult? pilot = Simulation.Run(model, new() { SampleEvery = span }, world, new Pilot(observer));
            model.Settings = scenario;
            long dropped = world.FromRoot(pilot is null ? 0 : Truncation(Increments(pilot)));
            bool wasStopped = world.RootSays(pilot is { Completed: false });

            bool settled = dropped <= Batches / 3;
            if (settled || length >= scenario.End || wasStopped) return (Math.Min(Math.Min(dropped, Batches / 2) * span, scenario.End / 2), settled, wasStopped);
        }
    }

    /// <summary>How many of the first values to drop. The last quarter is never cut into, as a short tail is flat by chance.</summary>
    public static int Truncation(ReadOnlySpan<double> values)
    {
        (int best, double least, double mean, double squares) = (0, double.PositiveInfinity, 0, 0);
        for (int dropped = values.Length - 1; dropped >= 0; dropped--)
        {
            double kept = values.Length - dropped, step = values[dropped] - mean;
            mean += step / kept;
            squares += step * (values[dropped] - mean);
            if (dropped <= 3 * values.Length / 4 && squares / (kept * kept) <= least) (best, least) = (dropped, squares / (kept * kept));
        }

        return best;
    }

    static double[] Increments(RunResult pilot) => [.. pilot.Samples.Select((sample, index) => sample.Level - (index == 0 ? 0 : pilot.Samples[index - 1].Level))];

    /// <summary>A pilot can be stopped, but shows nothing.</summary>
    sealed class Pilot(IRunObserver? outer) : IRunObserver
    {
        public bool WantsStop => outer?.WantsStop == true;
    }
}
