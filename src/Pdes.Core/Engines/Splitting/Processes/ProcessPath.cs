namespace Pdes.Engines.Splitting;

/// <summary>A path of a model of LPs, in a kernel of its own. The model must serve nothing else meanwhile.</summary>
sealed class ProcessPath : SamplePath
{
    const int CostOfEvent = 60, CostOfImportance = 5, CostOfCopy = 250, BytesPerCost = 10;

    // A plan follows from the cost of copies, and a checkpoint resumes only under the plan that wrote it. So the size
    // of a state must stay as it was released, and only memory that has plainly leaked is tidied.
    const int MostUntidied = 256 << 10;

    // Summing the importance visits every LP that has one, so the more there are the less often it is done.
    const int LpsPerInstant = 8;

    readonly Model model;
    readonly RunSettings scenario;
    readonly RankKernel kernel;
    readonly PathEscrow escrow;
    readonly SplitLoop[] important;
    readonly int importantLps;
    readonly KernelCopy?[] copies = new KernelCopy[Levels.Most + 1];
    readonly long[] savedTimes = new long[Levels.Most + 1];
    readonly Action<EventLoop> diverge;
    RandomStream random;
    ulong streamShift;

    public ProcessPath(Model model, int soughtEvent, long seed, Tally[] tallies) : base(tallies.Length)
    {
        this.model = model;
        scenario = model.Settings;
        model.Settings = scenario with
        {
            Seed = seed,
            ScenarioSeed = scenario.IsRepeated ? seed : scenario.ScenarioSeed,
            Warmup = scenario.IsRepeated ? scenario.Warmup : 0,
            End = TimeScale.MaxTicks,
            IsPreliminary = true,
            SoughtEvent = soughtEvent,
        };
        random = new(seed, uint.MaxValue);
        kernel = Placement.CreateSoloKernel(new(model));
        escrow = new(this, tallies, model.TallyCount, model.Warmup);
        kernel.Escrow = escrow;
        kernel.Memory.MostUntidied = MostUntidied;

        var loops = new SplitLoops();
        kernel.UseLoops(loops);
        important = [.. loops.Made.Where(loop => loop.HasImportance)];
        importantLps = important.Sum(loop => loop.Locals.Count);
        diverge = loop => ((SplitLoop)loop).Diverge(streamShift, Time - 1);
        kernel.Start();
        Cost += CostOfCopy * kernel.LocalCount;
    }

    public override double PlainCostOfEvent => CostOfEvent / 2.0;

    [MethodImpl(AggressiveOptimization)]
    public override double Advance(long until)
    {
        // An instant is run whole, so that a job between two stations is never missed.
        for (int instants = 1 + importantLps / LpsPerInstant; instants > 0 && Time < until; instants--)
        {
            ThrowIfFailed();
            Time = Math.Min(kernel.NextTime, until - 1) + 1;
            int events = kernel.Execute(Time, int.MaxValue);
            Events += events;
            Cost += CostOfEvent * events;
        }

        ThrowIfFailed();
        Cost += CostOfImportance * (1 + importantLps);
        return Importance();
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Save(int slot)
    {
        copies[slot] ??= kernel.NewCopy();
        KernelCopy copy = copies[slot]!;
        copy.Save();
        savedTimes[slot] = Time;
        Cost += CostOfCopy + copy.Bytes / BytesPerCost;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Restore(int slot)
    {
        copies[slot]!.Restore();
        Time = savedTimes[slot];
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Diverge()
    {
        streamShift = random.NextBits();
        kernel.ForEachLoop(diverge);
        ThrowIfFailed();
    }

    public override void Close()
    {
        kernel.FinishProcesses(Time, keepsState: false);
        ThrowIfFailed();
    }

    public override void Dispose()
    {
        kernel.Dispose();
        model.Settings = scenario;
        base.Dispose();
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    double Importance()
    {
        double sum = 0;
        try
        {
            foreach (SplitLoop loop in important) sum += loop.Importance(Time - 1);
            if (!double.IsFinite(sum)) throw new ModelException($"the importance must be finite, but is {sum}");
        }
        catch (Exception error) when (RankKernel.IsModelsOwn(error))
        {
            kernel.Fail(error);
            ThrowIfFailed();
        }

        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    void ThrowIfFailed()
    {
        if (escrow.HasNotice) TakeNotices();
    }

    void TakeNotices()
    {
        if (kernel.Notices.EarliestFault is { } fault) throw new PathFailedException(fault);

        // What copies print is shown to no one.
        kernel.Notices.TakeOutput(TimeScale.Never);
        escrow.HasNotice = false;
    }
}
