using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;

namespace Pdes.Hosting.Studies.Size;

/// <summary>Searches for one goal: it decides how each value is run, and judges its result.</summary>
sealed class Sizer(SizeQuestion question, Goal goal, Study study)
{
    // A run under splitting that has not decided is made again so much longer, while it has fewer events than this.
    const int Lengthening = 8;
    const long MostEventsToLengthen = 100_000_000;

    readonly string key = question.Key;

    // Whether the runs are split although the user did not ask for it.
    bool choosesSplitting;

    // Whether the goal's metric has an interval, which a count has not.
    bool isEstimate;

    Ladder ladder = question.Step ?? Ladder.Of(1);

    /// <param name="from">The rung to start from. By default it is the scenario's own value, if it has one.</param>
    public Finding Find(long? from)
    {
        if (key.Contains('=', StringComparison.Ordinal))
            throw new BadInputException($"size takes a key without a value, such as buffer, and not '{key}'.");
        long start = new StartingPoint(study, question.Scenario)[key] is { Value: > 0 and < 1e12 } own
            ? Math.Max(1, ladder.RungFor(own.Value))
            : FirstValidValue();
        Scenario scenario = Read(start).Scenario;
        Model model = scenario.Model;
        if (from is null) question.Goals.CheckedFor(model);
        isEstimate = Report.Empty(model).Metrics.Any(metric => metric.Name == goal.Metric && !metric.IsCount);
        if (question.Step is null && Overrides.Find(scenario.Resolved, key) is NumberNode { Step: > 1 } stepped)
        {
            ladder = Ladder.Of((long)stepped.Step);
            start = ladder.RungFor(start);
        }

        bool maySplit = question.MayChooseProtocol && goal.Bound.IsUpper && isEstimate
            && new SplittingProtocol().Obstacle(new(model)) is null;
        choosesSplitting = maySplit && goal.IsRare;
        Finding finding = SearchFrom(from ?? start, model.Settings.HasTraces);
        if (!maySplit || choosesSplitting || finding.Edge is not { SawLittle: true } edge) return finding;
        choosesSplitting = true;
        return SearchFrom(edge.Value, model.Settings.HasTraces);
    }

    Finding SearchFrom(long start, bool isReplay)
    {
        if (choosesSplitting) study.Rank.Log.Information("Using splitting: the goal is a rare event.");
        Search search = question.SeeksGreatest ? new GreatestSearch(goal, Try) : new LeastSearch(goal, Try);
        try
        {
            return new(question, goal, ladder, search.Attempts, search.Find(start)) { IsReplay = isReplay };
        }
        catch (OperationCanceledException)
        {
            return new(question, goal, ladder, search.Attempts, Edge: null)
            {
                WasStopped = true,
                CanGoOn = study.KeepsRuns,
            };
        }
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

    LoadedScenario Read(long value, params string[] more) =>
        study.Rank.Loader.Read(question.Scenario with { Chosen = ("size", [$"{key}={ladder.Text(value)}", .. more]) });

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
        study.Rank.Log.Information("{Key:l} = {Value:l}: {Reason:l}", key, ladder.Text(value), reason);
        return new(value, Outcome.Missed, default) { Refusal = reason };
    }

    Attempt Judge(long value, Result result)
    {
        var attempt = Attempt.Of(value, goal, question.Goals, result);
        (double? estimate, double? low, double? high) = attempt.Estimate;
        string interval = Numerals.Interval(low, high, isTrusted: attempt.Estimate.Doubt == Doubt.None);
        string found = $"{Numerals.Number(estimate)}{(interval.Length > 0 ? $", {interval}" : "")}";
        study.Rank.Log.Information("{Key:l} = {Value:l}: {Found:l}", key, ladder.Text(value), found);
        return attempt;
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
        if (!isEstimate || model.Settings.HasTraces || model is TimeParallel.RealizationModel)
            return options with { Precision = null };

        if (options.Protocol is SplittingProtocol)
            options = options with { Precision = options.Precision ?? Goal.PrecisionOfSplitting };

        // Other goals, and the periods, may need the whole run.
        bool decidesAlone = question.Goals is { All.Length: 1, InEveryPeriod: false };
        return options with { Bound = mayEndEarly && decidesAlone ? goal.Bound : null };
    }
}
