using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>The models that a program knows, by the name that a scenario's <c>model</c> key gives.</summary>
sealed class ModelCatalog() : Dictionary<string, Func<ScenarioKeys, Model>>(StringComparer.OrdinalIgnoreCase);

/// <summary>A checked scenario and the model made from it.</summary>
/// <param name="Resolved">The scenario with every default filled in.</param>
sealed record Scenario(string ModelName, Model Model, TableNode Resolved, IReadOnlyList<string> Warnings)
{
    /// <summary>What was read of each data file.</summary>
    public IReadOnlyList<DataSummary> Inputs { get; private init; } = [];

    public StudyKeys Study { get; private init; } = new(Title: null, PairsStreams: null, CanPair: false);

    /// <summary>
    /// The finest unit that it writes a time with, and at most the second, which its plain numbers are then in. Null
    /// if it uses none. <see cref="Resolved"/> no longer tells.
    /// </summary>
    public TimeUnit? FinestUnit { get; init; }

    /// <exception cref="ScenarioException">With all that is wrong.</exception>
    /// <param name="unit">For a resolved scenario, the finest unit that it was first written with.</param>
    public static Scenario Load(TableNode written, ModelCatalog models, IDataFiles? files = null, TimeUnit? unit = null)
    {
        var reading = new Reading(files) { FinestUnit = unit };
        var keys = new ScenarioKeys(written, "", reading);
        string name = keys.Find("model") is TextNode ? keys.Text("model") : "";
        if (!models.TryGetValue(name, out Func<ScenarioKeys, Model>? create))
        {
            if (name.Length > 0) keys.RejectName("model", name, "model", models.Keys);
            else keys.Expected("model", keys.Find("model"), $"one of {Quoted(models.Keys)}");
            throw new ScenarioException(reading.Errors);
        }

        name = models.Keys.First(known => models.Comparer.Equals(known, name));
        long seed = keys.Whole("seed", long.MinValue, long.MaxValue, fallback: 1);
        double? tick = keys.Has("tick") ? keys.PositiveTime("tick") : null;
        Model model = Construct(create, keys);
        foreach (DataRows rows in reading.Rows) rows.Close();
        (double? end, long? endArrivals, double? warmup) =
            model is RealizationModel ? (null, null, 0) : ReadSpan(keys, model);
        var study = StudyKeys.Read(keys);
        foreach (ScenarioKeys table in reading.Tables) table.RejectUnknownKeys();
        reading.ThrowIfFailed();

        TimeScale time = tick is { } given ? new(given) : reading.ChooseTick();
        if (model is not RealizationModel) keys.Take("tick", new NumberNode(time.Tick));
        CheckTick(keys, time, end);
        reading.ThrowIfFailed();

        foreach (DefinedDuration defined in reading.Durations) defined.Duration.Bind(time);
        long warmupTicks = time.ToTicks(warmup ?? 0);
        long endTicks = end is { } last ? time.ToTicks(last) : TimeScale.MaxTicks;
        model.Settings = new(seed, time, warmupTicks, endTicks)
        {
            EndArrivals = endArrivals,
            ChoosesWarmup = warmup is null,
            FindsEnd = end is null && endArrivals is null && model is IReplayModel,
            HasTraces = reading.Traces.Count > 0,
            PairsStreams = study.PairsStreams == true,
            HeavyTail = reading.Durations.Find(defined => defined.HasHeavyTail)?.Name
                ?? reading.HeavyAmounts.FirstOrDefault(),
            LongestMean = reading.Durations
                .Aggregate(1.0, (longest, defined) => Math.Max(longest, defined.Duration.MeanTicks)),
        };
        model.DependentLaws = reading.DependentLaws;
        model.Prepare(keys);
        reading.ThrowIfFailed();
        if (model.Settings.FindsEnd) FindEnd(keys, model);
        DataSummary[] inputs = CheckInputs(reading, model);
        reading.ThrowIfFailed();
        bool isInSeconds = reading.FinestUnit is not null || Array.Exists(inputs, input => input.IsInSeconds);
        return new(name, model, keys.Resolved, reading.Warnings)
        {
            Inputs = inputs,
            Study = study,
            FinestUnit = isInSeconds ? TimeUnit.Finer(reading.FinestUnit, TimeUnit.Second) : null,
        };
    }

    static void FindEnd(ScenarioKeys keys, Model model)
    {
        long end = ((IReplayModel)model).FindEnd();
        if (end == IReplayModel.Endless)
        {
            keys.Reject("end", "missing; it is needed, as not all that is replayed comes to an end");
            keys.Reading.ThrowIfFailed();
        }

        if (end >= TimeScale.MaxTicks)
            keys.Reject("tick", $"the replay lasts too many ticks of {Show(model.Time.Tick)}. "
                + "If its times are since 1970, set start = \"first\"; otherwise set a larger tick");
        if (model.Warmup >= end)
            keys.Reject("warmup", $"must be less than the end of the replay, which is {model.Time.Format(end)}");
        model.Settings = model.Settings with { End = end };
    }

    static DataSummary[] CheckInputs(Reading reading, Model model)
    {
        if (reading.Traces.Count + reading.Columns.Count == 0) return [];
        double shortestMean = reading.Durations
            .Select(defined => defined.Duration.MeanTicks).Where(mean => mean > 0).DefaultIfEmpty().Min();
        string? clock = model.Restriction?.Clock;
        IEnumerable<DataSummary> traces =
            reading.Traces.Select(trace => TraceSpan.Check(trace, model.Settings, shortestMean, clock));
        return [.. traces.Concat(reading.Columns)
            .DistinctBy(input => (input.File, input.Column, input.Rows, input.Min, input.Max, input.Contents))];
    }

    static Model Construct(Func<ScenarioKeys, Model> create, ScenarioKeys keys)
    {
        try
        {
            Model model = create(keys);
            model.AfterConstructors(keys);
            return model;
        }
        catch (Exception) when (keys.Reading.Errors.Count > 0)
        {
            // The constructor tripped over a stand-in for a wrong value. That value is the news.
            throw new ScenarioException(keys.Reading.Errors);
        }
    }

    /// <summary>One of the two ends, or neither for a replay, and the warm-up, which is null for "auto".</summary>
    static (double? End, long? EndArrivals, double? Warmup) ReadSpan(ScenarioKeys keys, Model model)
    {
        double? warmup = keys.Is("warmup", "auto") ? null : keys.Time("warmup", fallback: 0);
        if (model is IRecurrentModel { Places.Count: > 0 } && keys.Has("end_arrivals"))
        {
            // It takes the place of any end, so that --set can turn one kind of scenario into the other.
            keys.Has("end");
            return (null, keys.Whole("end_arrivals", 1, long.MaxValue), warmup);
        }

        // A trace that was refused might have given the end.
        bool mayReplayAll = keys.Reading.HasRefusedTrace || model is IReplayModel { ReplaysAllArrivals: true };
        if (mayReplayAll && !keys.Has("end")) return (null, null, warmup);

        if (model is IReplayModel && keys.Reading.Traces.Count > 0 && !keys.Has("end"))
            keys.Reject("end", "missing; it is needed unless all arrivals come from traces, and all can leave");
        double end = keys.PositiveTime("end");
        if (!keys.IsRefused("end") && warmup >= end)
            keys.Reject("warmup", $"must be less than end, which is {Show(end)}");
        return (end, null, warmup);
    }

    static void CheckTick(ScenarioKeys keys, TimeScale time, double? givenEnd)
    {
        double end = givenEnd ?? time.Tick;
        if (end / time.Tick >= TimeScale.MaxTicks)
            keys.Reject("end", $"{Show(end)} is too many ticks of {Show(time.Tick)}. "
                + $"It fits with tick = {Show(TickChoice.FinestFor(end))}");
        else if (time.ToTicks(end) == 0)
            keys.Reject("end", $"{Show(end)} is less than one tick of {Show(time.Tick)}. Set a smaller tick");

        foreach ((Duration duration, ScenarioKeys table, string key) in keys.Reading.Durations)
        {
            double mean = duration.Distribution.Mean;
            if (mean > 0 && mean / time.Tick < 0.999999)
                table.Reject(key, $"{Show(mean)} is less than one tick of {Show(time.Tick)}. Set a smaller tick");
        }
    }

    static string Show(double value) => Decimals.Text(value);

    static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"\"{name}\""));
}
