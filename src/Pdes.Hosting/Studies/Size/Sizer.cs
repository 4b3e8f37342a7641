using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using Pdes.Hosting.CommandLine;

namespace Pdes.Hosting.Studies.Size;

/// <param name="MayChooseProtocol">False if the user has named one.</param>
sealed record SizeQuestion(ScenarioRequest Scenario, string Key, Goal Goal, RunRequest How, bool MayChooseProtocol);

/// <summary>Decides how each value that a search tries is run, and judges its result.</summary>
sealed class Sizer(SizeQuestion question, Study study)
{
    const double PrecisionOfSplitting = 0.05;

    // A run under splitting that has not decided is made again so much longer, while it has fewer events than this.
    const int Lengthening = 8;
    const long MostEventsToLengthen = 100_000_000;

    readonly string key = question.Key;
    readonly Goal goal = question.Goal;

    // Whether the runs are split although the user did not ask for it.
    bool choosesSplitting;

    // The search counts in these.
    long step = 1;

    /// <summary>The search starts from the scenario's own value, if it has one.</summary>
    public Finding Find()
    {
        if (key.Contains('=', StringComparison.Ordinal))
            throw new BadInputException($"size takes a key without a value, such as buffer, and not '{key}'.");
        long start = OwnValue() is { } own and >= 1 and < 1e12 ? (long)own : FirstValidValue();
        Scenario scenario = Read(start).Scenario;
        Model model = scenario.Model;
        step = (Overrides.Find(scenario.Resolved, key) as NumberNode)?.Step ?? 1;
        bool isCount = CheckedMetric(model).IsCount;
        bool maySplit = question.MayChooseProtocol && goal.Bound.IsUpper && !isCount
            && new SplittingProtocol().Obstacle(new(model)) is null;

        choosesSplitting = maySplit && goal.IsRare;
        Finding finding = SearchFrom(start, model.Settings.HasTraces);
        if (!maySplit || choosesSplitting || finding.Least is not { SawLittle: true } least) return finding;
        choosesSplitting = true;
        return SearchFrom(least.Value, model.Settings.HasTraces);
    }

    Finding SearchFrom(long start, bool isReplay)
    {
        if (choosesSplitting) study.Rank.Log.Information("Using splitting: the goal is a rare event.");
        var search = new Search(goal, (steps, mayEndEarly) => Try(steps * step, mayEndEarly) with { Value = steps });
        try
        {
            Attempt? least = search.Find((start + step - 1) / step);
            Attempt? answer = least is null ? null : InFull(least);
            return new(key, goal, Attempts(), answer) { IsReplay = isReplay, Step = step };
        }
        catch (OperationCanceledException)
        {
            return new(key, goal, Attempts(), Least: null) { WasStopped = true, CanGoOn = study.KeepsRuns };
        }

        Attempt InFull(Attempt attempt) => attempt with { Value = attempt.Value * step };

        Attempt[] Attempts() => [.. search.Attempts.Select(InFull)];
    }

    /// <summary>A buffer must hold a packet, say. If no value is taken, it is 1 that has the error to show.</summary>
    long FirstValidValue()
    {
        const long Growth = 8, Most = 1L << 36;
        for (long value = 1; value <= Most; value *= Growth)
        {
            try
            {
                Read(value);
                return value;
            }
            catch (ScenarioException)
            {
                // The next may be taken.
            }
        }

        return 1;
    }

    Metric CheckedMetric(Model model)
    {
        IReadOnlyList<Metric> metrics = Report.Empty(model).Metrics;
        if (metrics.FirstOrDefault(metric => metric.Name == goal.Metric) is not { } found)
        {
            string suggestion = Spelling.Suggest(goal.Metric, metrics.Select(metric => metric.Name));
            throw new BadInputException($"{goal.Option}: there is no metric '{goal.Metric}'. {suggestion}");
        }

        if (NameRules.IsShare(goal.Metric) && goal.Bound is { IsUpper: false, Value: > 1 and var bound })
            throw new BadInputException($"{goal.Option}: {goal.Metric} is at most 1. Did you mean {bound}%?");
        return found;
    }

    /// <summary>Or that of its namesake at the top level. Null also if the scenario is not whole without it.</summary>
    double? OwnValue()
    {
        try
        {
            TableNode resolved = study.Rank.Loader.Read(question.Scenario).Scenario.Resolved;
            Node? written = Overrides.Find(resolved, key) ?? Overrides.Find(resolved, key.Split('.')[^1]);
            return (written as NumberNode)?.Value;
        }
        catch (ScenarioException)
        {
            return null;
        }
    }

    LoadedScenario Read(long value, params string[] more) =>
        study.Rank.Loader.Read(question.Scenario with { Chosen = ("size", [$"{key}={value}", .. more]) });

    /// <exception cref="OperationCanceledException">The user has asked to stop.</exception>
    Attempt Try(long value, bool mayEndEarly)
    {
        LoadedScenario loaded;
        try
        {
            loaded = Read(value);
        }
        catch (Exception error) when (error is ScenarioException or BadInputException)
        {
            return new(value, Outcome.Invalid, default) { Refusal = error.Message };
        }

        while (true)
        {
            if (study.IsStopped) throw new OperationCanceledException();
            Model model = loaded.Scenario.Model;
            RunOptions options = OptionsFor(model, mayEndEarly);
            (Result? result, string? failure) = study.Try(loaded, options);
            if (result is null) return GivenUp(value, failure!);
            if (result.Status == Status.Stopped) throw new OperationCanceledException();
            bool fitsLonger = model.Settings.End < TimeScale.MaxTicks / (2 * Lengthening);
            if (!fitsLonger || !IsTooShort(result, options)) return Judge(value, result);
            loaded = Read(value, $"end={Decimals.Text(Lengthening * model.Time.ToTime(model.Settings.End))}");
        }
    }

    Attempt GivenUp(long value, string reason)
    {
        study.Rank.Log.Information("{Key:l} = {Value}: {Reason:l}", key, value, reason);
        return new(value, Outcome.Missed, default) { Refusal = reason };
    }

    Attempt Judge(long value, Result result)
    {
        Metric metric = result.Find(goal.Metric) ?? new(goal.Metric, default, IsCount: false);
        string interval = Numerals.Interval(metric.Estimate.Low, metric.Estimate.High, metric.IsTrusted);
        string found = $"{Numerals.Number(metric.Estimate.Value)}{(interval.Length > 0 ? $", {interval}" : "")}";
        study.Rank.Log.Information("{Key:l} = {Value}: {Found:l}", key, value, found);
        return new(value, goal.Judge(metric), metric.Estimate)
        {
            IsHasty = result.EndedEarly && metric.IsTrusted == false && metric.Estimate.Low is not null,
            Result = result,
        };
    }

    /// <summary>Under splitting <c>end</c> only limits the work, and was chosen with plain runs in mind.</summary>
    bool IsTooShort(Result result, RunOptions options) =>
        options.Protocol is SplittingProtocol { Repeat: null } && !result.EndedEarly
        && result.Engine.Figures[Figure.Events] < MostEventsToLengthen
        && result.Find(goal.Metric) is { IsCount: false, Estimate.Value: > 0 };

    RunOptions OptionsFor(Model model, bool mayEndEarly)
    {
        RunOptions options = question.How.For(model) with { PrecisionOf = goal.Metric };
        int? repeats = (options.Protocol as ReplicationsProtocol)?.Repeat;
        if (choosesSplitting) options = options with { Protocol = new SplittingProtocol { Repeat = repeats } };

        // A count grows with the run, and a replay must be whole to say anything of its end.
        bool isEstimate = Report.Empty(model).Metrics.Any(metric => metric.Name == goal.Metric && !metric.IsCount);
        if (!isEstimate || model.Settings.HasTraces || model is TimeParallel.RealizationModel)
            return options with { Precision = null };

        if (options.Protocol is SplittingProtocol)
            options = options with { Precision = options.Precision ?? PrecisionOfSplitting };
        return options with { Bound = mayEndEarly ? goal.Bound : null };
    }
}
