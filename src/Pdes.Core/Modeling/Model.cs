namespace Pdes.Modeling;

/// <summary>
/// What is simulated. Each rank makes its own instance from the scenario, and it must not change
/// during the run. Derive from <see cref="Model{TMessage}"/>.
/// </summary>
public abstract partial class Model
{
    readonly HashSet<int> plotsOnly = [];
    RunSettings? settings;

    private protected Model()
    {
    }

    /// <summary>The seed of this run, or of this replication or segment of it.</summary>
    public long Seed => Settings.Seed;

    /// <summary>The scenario's own seed, for what all replications and segments share.</summary>
    public long ScenarioSeed => Settings.ScenarioSeed;

    /// <summary>See <see cref="TimeParallel.IRecurrentModel"/>.</summary>
    public bool IsWatched => Settings.IsWatched;

    /// <summary>The count in each place that a segment begins from; null to begin as the scenario says.</summary>
    public IReadOnlyList<int>? StartState => Settings.StartState;

    /// <summary>
    /// While <c>splitting</c> copies a path, the index of the rare event that it seeks, from 0; otherwise null.
    /// </summary>
    public int? SoughtEvent => Settings.SoughtEvent;

    /// <summary>Whether <c>--repeat</c> makes the whole run many times, so that no steady state is sought.</summary>
    public bool IsRepeated => Settings.IsRepeated;

    /// <summary>
    /// Whether the scenario has <c>streams = "paired"</c>, so that a draw should follow its source and its job whatever
    /// the design. It is false in the copies that <c>splitting</c> makes, as those must differ.
    /// </summary>
    public bool IsPaired => Settings is { PairsStreams: true, SoughtEvent: null };

    public TimeScale Time => Settings.Time;

    /// <summary>The time, in ticks, from which tallies count.</summary>
    public long Warmup => Settings.Warmup;

    /// <summary>Hears of all that handlers throw, with the text that the user would get.</summary>
    internal Action<string, FaultOrigin, Exception>? FaultWatcher { get; set; }

    internal IRestrictedModel? Restriction => this is IRestrictedModel { IsRestricted: true } model ? model : null;

    internal int TallyCount { get; private set; }

    internal int HistogramCount { get; private set; }

    /// <summary>Of all tally arrays together.</summary>
    internal int CellCount { get; private set; }

    internal List<TallyArray> Arrays { get; } = [];

    /// <summary>Those of <see cref="Arrays"/> that keep the greatest value, and not the sum.</summary>
    internal List<TallyArray> Peaks { get; } = [];

    internal List<LevelPlan> Levels { get; } = [];

    internal List<RecordShape> Tables { get; } = [];

    /// <summary>By the numbers of their labels.</summary>
    internal List<string> Labels { get; } = [""];

    internal RunSettings Settings
    {
        get => settings ?? throw new InvalidOperationException(
            "The seed and the tick are known only after the model's constructor returns.");
        set => settings = value;
    }

    /// <summary>A stream that follows from the seed and a name alone. Ask for it in Build or a handler.</summary>
    public RandomStream StreamNamed(string name) => new RandomStream(Seed, 0).ForName(name);

    /// <summary>Makes a sum that any LP can add to. Call it in the constructor.</summary>
    protected Tally NewTally() => settings is null ? new(++TallyCount) : throw TooLate();

    /// <summary>Makes a histogram that any LP can count in. Call it in the constructor.</summary>
    protected Histogram NewHistogram() => settings is null ? new(++HistogramCount) : throw TooLate();

    /// <summary>The same, but cheaper, for one whose percentiles need no intervals.</summary>
    protected Histogram NewPlotHistogram()
    {
        Histogram histogram = NewHistogram();
        plotsOnly.Add(histogram.Index);
        return histogram;
    }

    /// <summary>Makes a tally of observations, for their mean and variance. Call it in the constructor.</summary>
    protected SampleTally NewSampleTally() => new(NewTally(), NewTally(), NewTally());

    /// <summary>Makes many cheap sums, such as one for each LP or link. Call it in the constructor.</summary>
    protected TallyArray NewTallyArray(int length)
    {
        if (settings is not null) throw TooLate();
        RefuseAsAddition("tally array");
        if (length < 0 || length > Array.MaxLength - CellCount)
            throw new ModelException($"A tally array cannot have {length} items.");
        var array = new TallyArray(CellCount, length);
        CellCount += length;
        Arrays.Add(array);
        return array;
    }

    /// <summary>Makes many greatest values, such as each queue's longest. Call it in the constructor.</summary>
    protected PeakArray NewPeakArray(int length)
    {
        Peaks.Add(NewTallyArray(length));
        return new(Peaks[^1]);
    }

    /// <summary>Makes a level that any LP can raise or lower. Call it in the constructor.</summary>
    /// <param name="every">
    /// The time between the points of its curve, in the scenario's unit. By default there are 200 to 2,000 points.
    /// </param>
    protected LevelTally NewLevelTally(double? every = null)
    {
        RefuseAsAddition("level");
        if (every is <= 0 or double.NaN) throw new ModelException("The time between a level's points must be above 0.");
        Levels.Add(new(Integral: NewTally(), Changes: NewTally(), Moments: NewTally(), every));
        return new(Levels.Count);
    }

    /// <summary>
    /// Makes a table of records, with a column for each field of <typeparamref name="TRow"/>. Call it in the
    /// constructor.
    /// </summary>
    protected RecordTable<TRow> NewRecordTable<TRow>(string name) where TRow : unmanaged =>
        new(AddTable(new(name, typeof(TRow))));

    /// <summary>The same for a table that <c>--out</c> saves beside the result even without <c>--records</c>.</summary>
    protected RecordTable<TRow> NewResultTable<TRow>(string name) where TRow : unmanaged =>
        new(AddTable(RecordShape.OfResult(name, typeof(TRow))));

    /// <summary>Makes a text that rows of records can hold. Call it in the constructor.</summary>
    protected Label NewLabel(string text)
    {
        if (settings is not null) throw TooLate();
        Labels.Add(text);
        return new(Labels.Count - 1);
    }

    /// <summary>
    /// Has a finished table of records also saved in another form, as NAME.EXTENSION. Call it in the constructor.
    /// </summary>
    /// <param name="convert">It reads the table's CSV text, and writes the other file.</param>
    protected void AddRecordView<TRow>(RecordTable<TRow> table, string extension, Action<TextReader, Stream> convert)
        where TRow : unmanaged =>
        Tables[table.Index].Views.Add(new(extension, convert));

    /// <summary>
    /// For a base class that needs to see what the constructors of its subclasses have made. It runs right after them,
    /// and may still do all that they may.
    /// </summary>
    protected internal virtual void AfterConstructors(ScenarioKeys keys)
    {
    }

    /// <summary>
    /// For a model that lays out bytes of its own in its LPs: each thing that gives them their meaning, with a hash of
    /// it. A checkpoint resumes only while these are the same, and is otherwise refused with that name.
    /// </summary>
    protected internal virtual IEnumerable<(string Name, long Hash)> DescribeOwnLayout() => [];

    /// <summary>Runs once the tick and the seed are known, to derive values in ticks or to reject keys.</summary>
    protected internal virtual void Prepare(ScenarioKeys keys)
    {
    }

    /// <summary>
    /// For <see cref="IReplayModel.FindEnd"/>. Runs the model until it has no events, and returns the tick after the
    /// last call of <see cref="Context{TMessage}.Track"/>; null if it goes on past <paramref name="mostEvents"/>.
    /// </summary>
    protected long? FindEndOfMoves(long mostEvents) => DryRun.EndOfMoves(this, mostEvents);

    /// <summary>Turns the tallies of all ranks into the metrics that the user sees.</summary>
    protected internal abstract void Summarize(Report report);

    internal Ledger NewLedger() => new(TallyCount, Warmup, HistogramCount)
    {
        Additions = (Required.Tallies, TallyCount),
        Fingerprints = Settings.KeepsFingerprints ? [] : null,
        Unbatched = new(CellCount, [.. Levels.Select(level => new LevelCurve(level, Time))]) { Peaks = [.. Peaks] },

        // All of a segment falls to one batch.
        IsBatched = Settings.IsPreliminary ? _ => false : index => !plotsOnly.Contains(index),
    };

    internal abstract Blueprint Describe();

    int AddTable(RecordShape shape)
    {
        if (settings is not null) throw TooLate();
        if (Tables.Exists(table => table.Name.Equals(shape.Name, StringComparison.OrdinalIgnoreCase)))
            throw new ModelException($"Two tables of records are named '{shape.Name}'.");
        Tables.Add(shape);
        return Tables.Count;
    }

    static InvalidOperationException TooLate() =>
        new("Make tallies, histograms, tables and labels in the model's constructor.");
}

/// <summary>A model whose LPs exchange messages of type <typeparamref name="TMessage"/>.</summary>
public abstract class Model<TMessage> : Model where TMessage : unmanaged
{
    /// <summary>Adds the LPs and the links between them.</summary>
    protected abstract void Build(Layout<TMessage> layout);

    internal sealed override Blueprint Describe()
    {
        var blueprint = new Blueprint<TMessage>();
        Build(new Layout<TMessage>(blueprint));
        return blueprint;
    }
}
