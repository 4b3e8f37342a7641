namespace Pdes.Running;

/// <summary>
/// <c>warmup = "auto"</c>. A pilot run gives 200 batch means of the model's level, and MSER drops the first ones that
/// most narrow the interval of the rest. As in MSER-5 each batch spans many observations. The pilot is lengthened
/// until the cut lies in its first third.
/// </summary>
/// <param name="use">
/// Where many runs each begin with this warm-up, a bias that hides in the noise of one adds up. The warm-up must then
/// also outlast the model's memory.
/// </param>
sealed class WarmupChoice(Model model, ITransport world, IRunObserver? observer, ICheckpointStore? store, WarmupUse use)
{
    const int Batches = 200, DurationsInFirstPilot = 2000, Growth = 4;
    const int FewestBatchesForMemory = 33, MemoriesInWarmup = 2;
    const double ForgottenCorrelation = 0.25;

    readonly RunSettings scenario = model.Settings;

    /// <summary>Collective. Sets the model's warm-up, to none if the user stops the pilot before it is over.</summary>
    public PilotMark Apply(Resumption? resumption)
    {
        PilotMark pilot = resumption?.Mark.Pilot ?? new(DurationsInFirstPilot * scenario.LongestMean, scenario.End);
        while (true)
        {
            long span = Math.Max(1, (long)Math.Min(pilot.Length, pilot.End) / Batches);
            (double[] levels, bool wasStopped) = RunPilot(pilot, span, resumption);
            if (world.RootSays(wasStopped))
            {
                SetWarmup(0);
                return pilot with { Levels = levels };
            }

            long dropped = world.FromRoot(world.Rank == 0 ? BatchesToDrop(Increments(levels)) : 0);
            bool hasSettled = dropped <= Batches / 3;
            if (hasSettled || pilot.Length >= pilot.End)
            {
                SetWarmup(Math.Min(Math.Min(dropped, Batches / 2) * span, scenario.End / 2));
                return pilot with { Levels = null, HasSettled = hasSettled };
            }

            pilot = new(pilot.Length * Growth, scenario.End);
            resumption = null;
        }
    }

    /// <summary>
    /// How many of the first values to drop. The last quarter is never cut into, as a short tail is flat by chance.
    /// </summary>
    public static int Truncation(ReadOnlySpan<double> values)
    {
        int best = 0;
        double leastError = double.PositiveInfinity;
        double mean = 0, squares = 0;
        for (int dropped = values.Length - 1; dropped >= 0; dropped--)
        {
            double kept = values.Length - dropped;
            double step = values[dropped] - mean;
            mean += step / kept;
            squares += step * (values[dropped] - mean);
            double error = squares / (kept * kept);
            if (dropped <= 3 * values.Length / 4 && error <= leastError) (best, leastError) = (dropped, error);
        }

        return best;
    }

    void SetWarmup(long ticks) => model.Settings = scenario with { Warmup = ticks, ChoosesWarmup = false };

    int BatchesToDrop(double[] increments)
    {
        int cut = Truncation(increments);
        if (use != WarmupUse.Often || increments.Length < Batches) return cut;

        // The memory is the length of batch at which one no longer tells of the next.
        Residuals rest = Residuals.OfRatio(increments.AsSpan(cut), [.. Enumerable.Repeat(1.0, Batches - cut)]);
        int memory = 1;
        while (rest.Correlation > ForgottenCorrelation)
        {
            if (rest.Count < 2 * FewestBatchesForMemory) return Batches;
            rest = rest.Merged();
            memory *= 2;
        }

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
        var options = new RunOptions { SampleEvery = span };
        RunResult? result = Simulation.Run(model, options, world, watcher, store is null ? null : watcher, resumption);
        model.Settings = scenario;
        return ([.. watcher.Levels], result is { Completed: false });
    }

    static double[] Increments(double[] levels) =>
        [.. levels.Select((level, index) => level - (index == 0 ? 0 : levels[index - 1]))];

    /// <summary>A pilot can be stopped and saved, but shows nothing.</summary>
    sealed class PilotWatcher(IRunObserver? outer, ICheckpointStore? store, PilotMark pilot)
        : IRunObserver, ICheckpointStore
    {
        public List<double> Levels { get; } = [.. pilot.Levels ?? []];

        public bool WantsStop => outer?.WantsStop == true;

        public bool IsDue => store!.IsDue;

        public void Sampled(Sample sample) => Levels.Add(sample.Level);

        public void Save(RunMark mark, Action<ChunkSink> writeOwn, ITransport transport) =>
            store!.Save(mark with { Pilot = pilot with { Levels = [.. Levels] } }, writeOwn, transport);
    }
}
