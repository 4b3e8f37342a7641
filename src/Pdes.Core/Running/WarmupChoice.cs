using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>How a pilot run chose a warm-up, or how far it has come.</summary>
/// <param name="Length">In ticks, before it was cut to <paramref name="End"/>.</param>
/// <param name="End">The scenario's, when the pilot began.</param>
sealed record PilotMark(double Length, long End)
{
    /// <summary>The level at each sample so far; null once the pilot is over.</summary>
    public double[]? Levels { get; init; }

    public bool HasSettled { get; init; }

    /// <summary>What to tell the user of a run to <paramref name="end"/>.</summary>
    public IEnumerable<string> Notes(long end)
    {
        if (Levels is not null)
        {
            yield return "The run was stopped in the pilot that chooses its warm-up, so next to nothing was measured.";
            yield break;
        }

        if (!HasSettled)
        {
            yield return "The model had not settled in the pilot run, so no warm-up is long enough. "
                + "It may be overloaded, or need a longer run.";
        }

        if (end != End && Length >= Math.Min(end, End))
        {
            yield return "The warm-up was chosen for the end that this run had before it was resumed. "
                + "A new run to this end may choose another, and so give another answer.";
        }
    }
}

/// <summary>
/// <c>warmup = "auto"</c>. A pilot run gives 200 batch means of the model's level, and MSER drops the first ones that
/// most narrow the interval of the rest. As in MSER-5 each batch spans many observations. The pilot is lengthened
/// until the cut lies in its first third.
/// </summary>
/// <param name="startsOften">
/// Whether many runs each begin with this warm-up. A bias that hides in the noise of one then adds up, so the warm-up
/// must also outlast the model's memory.
/// </param>
sealed class WarmupChoice(
    Model model, ITransport world, IRunObserver? observer, ICheckpointStore? store, bool startsOften)
{
    const int Batches = 200, DurationsInFirstPilot = 2000, Growth = 4;
    const int FewestBatchesForMemory = 33, MemoriesInWarmup = 2;
    const double ForgottenCorrelation = 0.25;

    readonly RunSettings scenario = model.Settings;

    /// <summary>
    /// Collective. Returns the warm-up in ticks, and the pilot, which has levels if the user stopped it.
    /// </summary>
    public (long Ticks, PilotMark Pilot) Make(Resumption? resumption)
    {
        PilotMark pilot = resumption?.Mark.Pilot ?? new(DurationsInFirstPilot * scenario.LongestMean, scenario.End);
        while (true)
        {
            long span = Math.Max(1, (long)Math.Min(pilot.Length, pilot.End) / Batches);
            (double[] levels, bool wasStopped) = RunPilot(pilot, span, resumption);
            if (world.RootSays(wasStopped)) return (0, pilot with { Levels = levels });

            long dropped = world.FromRoot(world.Rank == 0 ? BatchesToDrop(Increments(levels)) : 0);
            pilot = pilot with { Levels = null, HasSettled = dropped <= Batches / 3 };
            if (pilot.HasSettled || pilot.Length >= pilot.End)
                return (Math.Min(Math.Min(dropped, Batches / 2) * span, scenario.End / 2), pilot);
            (pilot, resumption) = (new(pilot.Length * Growth, scenario.End), null);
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

    int BatchesToDrop(double[] increments)
    {
        int cut = Truncation(increments);
        if (!startsOften || increments.Length < Batches) return cut;

        // The memory is the length of batch at which one no longer tells of the next.
        Residuals rest = Residuals.OfRatio(increments.AsSpan(cut), [.. Enumerable.Repeat(1.0, Batches - cut)]);
        int memory = 1;
        for (; rest.Correlation > ForgottenCorrelation; rest = rest.Merged(), memory *= 2)
            if (rest.Count < 2 * FewestBatchesForMemory) return Batches;

        // Other runs take longer to settle than the pilot did.
        return 2 * cut + MemoriesInWarmup * memory;
    }

    /// <summary>On rank 0, the level at the end of each batch.</summary>
    (double[] Levels, bool WasStopped) RunPilot(PilotMark pilot, long span, Resumption? resumption)
    {
        var watcher = new PilotWatcher(observer, store, pilot);
        model.Settings = scenario with
        {
            Warmup = 0,
            End = span * Batches,
            EndArrivals = null,
            ChoosesWarmup = false,
            IsPreliminary = true,
        };
        RunResult? result = Simulation.Run(
            model, new() { SampleEvery = span }, world, watcher, store is null ? null : watcher, resumption);
        model.Settings = scenario;
        return ([.. watcher.Levels], result is { Completed: false });
    }

    static double[] Increments(double[] levels) =>
        [.. levels.Select((level, index) => level - (index == 0 ? 0 : levels[index - 1]))];

    /// <summary>A pilot can be stopped and saved, but shows nothing.</summary>
    sealed class PilotWatcher(
        IRunObserver? outer, ICheckpointStore? store, PilotMark pilot) : IRunObserver, ICheckpointStore
    {
        public List<double> Levels { get; } = [.. pilot.Levels ?? []];

        public bool WantsStop => outer?.WantsStop == true;

        public bool IsDue => store!.IsDue;

        public void Sampled(Sample sample) => Levels.Add(sample.Level);

        public void Save(RunMark mark, IEnumerable<byte[]>? chunks) =>
            store!.Save(mark with { Pilot = pilot with { Levels = [.. Levels] } }, chunks);
    }
}
