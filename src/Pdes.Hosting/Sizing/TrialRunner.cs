using MessagePack;
using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.Statistics;

namespace Pdes.Hosting.Sizing;

/// <summary>Makes the runs of a search. Rank 0 asks for each, and has the other ranks join it.</summary>
sealed class TrialRunner(RankSession rank, ScenarioRequest request, string key, Goal goal, RunRequest how)
{
    const double PrecisionOfSplitting = 0.05;

    // A run under splitting that has not decided is made again so much longer, while it has fewer events than this.
    const int Lengthening = 8;
    const long MostEventsToLengthen = 100_000_000;

    /// <summary>Whether the runs are split although the user did not ask for it.</summary>
    public bool ChoosesSplitting { get; set; }

    /// <summary>On rank 0.</summary>
    /// <exception cref="OperationCanceledException">The user has asked to stop.</exception>
    public Trial Try(long value, bool mayEndEarly)
    {
        LoadedScenario loaded;
        try
        {
            loaded = Read(value);
        }
        catch (BadInputException error)
        {
            return new(value, Outcome.Invalid, default) { Refusal = error.Message };
        }

        try
        {
            FinishedRun run = Order(loaded, mayEndEarly);
            while (IsTooShort(run) && TryLengthen(value, run) is { } longer) run = Order(longer, mayEndEarly);
            return Judge(value, run);
        }
        catch (AgreedFailureException error) when (error.IsModelsVerdict)
        {
            rank.Log.Information("{Key:l} = {Value}: {Reason:l}", key, value, error.Message);
            return new(value, Outcome.Missed, default) { Refusal = error.Message };
        }
    }

    /// <summary>On this rank alone.</summary>
    public LoadedScenario Read(long value, params string[] more)
    {
        string own = $"{key}={value}";
        try
        {
            return rank.Loader.Read(request with { Overrides = [.. request.Overrides, own, .. more] });
        }
        catch (ScenarioException error)
        {
            throw new BadInputException(error.Message.Replace($"--set {own}", $"size {own}", StringComparison.Ordinal));
        }
    }

    /// <summary>What the other ranks do until rank 0 calls <see cref="Dismiss"/>.</summary>
    public void Assist()
    {
        while (rank.Transport.Broadcast([]) is { Length: > 0 } order)
        {
            try
            {
                Obey(order, onRoot: null);
            }
            catch (AgreedFailureException error) when (error.IsModelsVerdict)
            {
                // Rank 0 has it too, and goes on with the search.
            }
        }
    }

    public void Dismiss() => rank.Transport.Broadcast([]);

    Trial Judge(long value, FinishedRun run)
    {
        Metric metric = MetricOf(run.Result);
        string interval = Numerals.Interval(metric.Estimate.Low, metric.Estimate.High, metric.IsTrusted);
        string found = $"{Numerals.Number(metric.Estimate.Value)}{(interval.Length > 0 ? $", {interval}" : "")}";
        rank.Log.Information("{Key:l} = {Value}: {Found:l}", key, value, found);
        return new(value, goal.Judge(metric), metric.Estimate)
        {
            IsHasty = run.Result.EndedEarly && metric.IsTrusted == false && metric.Estimate.Low is not null,
            Result = ResultJson.Text(run),
        };
    }

    Metric MetricOf(RunResult result) =>
        result.Metrics.FirstOrDefault(metric => metric.Name == goal.Metric) ?? new(goal.Metric, default, false);

    /// <summary>
    /// Under splitting <c>end</c> is only a limit on the work, and was chosen with plain runs in mind.
    /// </summary>
    bool IsTooShort(FinishedRun run) =>
        run.Result is { Protocol: SplittingProtocol { Repeat: null }, EndedEarly: false }
        && run.Result.Figures[Figure.Events] < MostEventsToLengthen
        && MetricOf(run.Result) is { IsCount: false, Estimate.Value: > 0 };

    /// <summary>Null if that is more ticks than time can hold.</summary>
    LoadedScenario? TryLengthen(long value, FinishedRun run)
    {
        Model model = run.Scenario.Model;
        if (model.Settings.End >= TimeScale.MaxTicks / (2 * Lengthening)) return null;
        return Read(value, $"end={Decimals.Text(Lengthening * model.Time.ToTime(model.Settings.End))}");
    }

    FinishedRun Order(LoadedScenario loaded, bool mayEndEarly)
    {
        byte[] order = rank.Transport.Broadcast(Packing.Pack((ref writer) =>
        {
            writer.Write(loaded.Packed);
            writer.Write(ChoosesSplitting);
            writer.Write(mayEndEarly);
        }));
        return Obey(order, loaded) is { Result.Completed: true } run ? run : throw new OperationCanceledException();
    }

    FinishedRun? Obey(byte[] order, LoadedScenario? onRoot)
    {
        var reader = new MessagePackReader(order);
        byte[] packed = reader.ReadByteArray();
        bool splits = reader.ReadBoolean();
        bool mayEndEarly = reader.ReadBoolean();
        rank.Loader.ShareRecordings(packed, rank.Transport);
        Scenario scenario = (onRoot ?? rank.Loader.Unpack(packed, [])).Scenario;
        return rank.Simulate(scenario, OptionsFor(scenario.Model, splits, mayEndEarly));
    }

    RunOptions OptionsFor(Model model, bool splits, bool mayEndEarly)
    {
        RunOptions options = how.For(model) with { PrecisionOf = goal.Metric };
        int? repeats = (options.Protocol as ReplicationsProtocol)?.Repeat;
        if (splits) options = options with { Protocol = new SplittingProtocol { Repeat = repeats } };

        // A count grows with the run, and a replay must be whole to say anything of its end.
        bool isEstimate = Report.Empty(model).Metrics.Any(metric => metric.Name == goal.Metric && !metric.IsCount);
        if (!isEstimate || model.Settings.HasTraces || model is TimeParallel.RealizationModel)
            return options with { Precision = null };

        if (options.Protocol is SplittingProtocol)
            options = options with { Precision = options.Precision ?? PrecisionOfSplitting };
        return options with { Bound = mayEndEarly ? goal.Bound : null };
    }
}
