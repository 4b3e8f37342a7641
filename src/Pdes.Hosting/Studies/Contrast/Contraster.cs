using Pdes.Engines.Segments;
using Pdes.Hosting.CommandLine;

namespace Pdes.Hosting.Studies.Contrast;

/// <param name="Changes">What the second design sets.</param>
sealed record ContrastQuestion(ScenarioRequest First, ScenarioRequest Second, string[] Changes, RunRequest How);

/// <summary>Runs two designs on the same random numbers, and for as long as their difference needs.</summary>
sealed class Contraster(ContrastQuestion question, Study study)
{
    // With a precision, the runs first have one of so many parts of their length.
    static readonly int[] PartsOfLooks = [64, 16, 4, 2, 1];

    const int FewestRepeats = 16;

    readonly double? precision = question.How.Options.Precision;
    readonly List<string> common = [];

    string[] Designs
    {
        get
        {
            bool isVariant = question.First.Name == question.Second.Name && question.Changes is not [];
            string[] second = isVariant ? question.Changes : [question.Second.Name, .. question.Changes];
            return [question.First.Name, string.Join(' ', second)];
        }
    }

    public ContrastResult Run()
    {
        LoadedScenario[] designs = Align();
        Model model = designs[0].Scenario.Model;
        string? metric = CheckedMetric(designs);
        RunOptions options = OptionsFor(model);
        int? repeats = (options.Protocol as ReplicationsProtocol)?.Repeat;
        bool canShorten = Array.TrueForAll(designs, design => RunLength.CanShorten(design.Scenario.Model, options))
            && model.Settings.End == designs[1].Scenario.Model.Settings.End;

        ContrastResult? contrast = null;
        foreach (int parts in PartsOfLooks)
        {
            if (parts > 1 && (precision is null || !(canShorten || repeats / parts >= FewestRepeats))) continue;
            string[] shorter = parts > 1 && repeats is null ? [RunLength.Shortened(model, parts)] : [];
            if (Make(Read(shorter), repeats / parts) is not { } results)
                return contrast is null ? Stopped() : contrast with { Status = Status.Stopped };
            contrast = Conclude(results, metric, areSame: designs[0].Packed.SequenceEqual(designs[1].Packed));
            if (IsPrecise(contrast)) return contrast;
        }

        const string Imprecise = "The precision was not reached: the difference is too small for runs of this length.";
        return precision is null ? contrast! : contrast! with { Notes = [.. contrast.Notes, Imprecise] };
    }

    static string NameOf(PeriodValue period) => $"{Goals.NameOf(period)} {period.From} {period.To}";

    ContrastResult Stopped() => new(Status.Stopped, Designs, Metric: null, [], [], [], []);

    bool IsPrecise(ContrastResult contrast) =>
        contrast.Differences.GetValueOrDefault(contrast.Metric ?? "") is { IsShown: true, Value: { } value } found
        && Math.Max(found.High!.Value - value, value - found.Low!.Value) <= precision * Math.Abs(value);

    LoadedScenario[] Read(params string[] more) =>
    [
        study.Rank.Loader.Read(question.First with { Chosen = ("contrast", [.. common, .. more]) }),
        study.Rank.Loader.Read(question.Second with { Chosen = ("--with", [.. question.Changes, .. common, .. more]) }),
    ];

    /// <summary>Pairs the streams, and gives both the finer tick, as the edges of batches follow from it.</summary>
    LoadedScenario[] Align()
    {
        Scenario[] written = Array.ConvertAll(Read(), design => design.Scenario);
        string[][] pairings = Array.ConvertAll(written, one => Pairing.For(one, question.How.Options.Protocol));
        common.AddRange(pairings[0].Intersect(pairings[1]));
        double[] ticks = Array.ConvertAll(written, scenario => scenario.Model.Time.Tick);
        bool setsTick = question.Changes.Any(change => change.StartsWith("tick=", StringComparison.Ordinal));
        bool fits =
            written.All(one => one.Model.Time.ToTime(one.Model.Settings.End) / ticks.Min() < TimeScale.MaxTicks);
        if (ticks[0] != ticks[1] && !setsTick && fits) common.Add($"tick={Decimals.Text(ticks.Min())}");

        LoadedScenario[] designs = Read();
        foreach (string warning in designs.SelectMany(design => design.Scenario.Warnings).Distinct())
            study.Rank.Log.Warning("{Warning:l}", warning);
        return designs;
    }

    /// <summary>Null if the user has named none.</summary>
    string? CheckedMetric(LoadedScenario[] designs)
    {
        IEnumerable<string> NamesIn(LoadedScenario design) =>
            Report.Empty(design.Scenario.Model).Metrics.Select(metric => metric.Name);
        string[] shared = [.. NamesIn(designs[0]).Intersect(NamesIn(designs[1]))];
        if (shared is []) throw new BadInputException("The two designs have no metric in common.");
        if (question.How.Options.PrecisionOf is not { } asked) return null;
        if (shared.Contains(asked)) return asked;
        throw new BadInputException($"--precision-of: the designs share no metric '{asked}'. "
            + Spelling.Suggest(asked, shared));
    }

    RunOptions OptionsFor(Model model) => question.How.For(model) with { Precision = null, KeepsBatches = true };

    /// <summary>Null if the user has asked to stop.</summary>
    Result[]? Make(LoadedScenario[] designs, int? repeats)
    {
        PlannedRun Plan(LoadedScenario design)
        {
            RunOptions options = OptionsFor(design.Scenario.Model);
            if (repeats is not null)
                options = options with { Protocol = new ReplicationsProtocol { Repeat = repeats } };
            return study.Plan(design, options);
        }

        if (study.IsStopped) return null;
        var outcomes = new RunOutcome?[designs.Length];
        study.TryAll(Array.ConvertAll(designs, Plan), (index, outcome) => outcomes[index] = outcome);
        foreach ((string design, RunOutcome? outcome) in Designs.Zip(outcomes))
            if (outcome?.Failure is { } failure) throw new StudyFailedException($"With {design}: {failure}");
        return outcomes is [{ Result: { } first }, { Result: { } second }] ? [first, second] : null;
    }

    ContrastResult Conclude(Result[] results, string? asked, bool areSame)
    {
        (Result first, Result second) = (results[0], results[1]);
        double? TickOf(Result result) => (Overrides.Find(result.Scenario, "tick") as NumberNode)?.Value;
        bool shareTimes =
            (first.Warmup, first.TimeReached, TickOf(first)) == (second.Warmup, second.TimeReached, TickOf(second));
        DifferenceResult Between(Metric one, Metric other) => DifferenceResult.Of(one, other, shareTimes, areSame);

        Dictionary<string, Metric> metrics = second.Metrics.ToDictionary(metric => metric.Name);
        var differences = new OrderedDictionary<string, DifferenceResult>();
        foreach (Metric metric in first.Metrics)
            if (metrics.TryGetValue(metric.Name, out Metric? other)) differences[metric.Name] = Between(metric, other);
        IEnumerable<PeriodDifference> periods = first.Periods.Join(second.Periods, NameOf, NameOf, (one, other) =>
            new PeriodDifference(one.Place, one.From, one.To, one.Measure.Name, Between(one.Measure, other.Measure)));

        // What is 0 in both, as losses often are, decides nothing.
        bool Tells(string? name) => differences.ContainsKey(name ?? "")
            && (first.Find(name)!.Estimate.Value, second.Find(name)!.Estimate.Value) is not (0, 0);
        string?[] preferred = [.. first.Highlights, first.MainMetric, .. differences.Keys];
        string? main = asked ?? Array.Find(preferred, Tells) ?? differences.Keys.FirstOrDefault();
        List<string> notes = [];
        if (!shareTimes && first.Repeats is null && first.Splitting is null)
            notes.Add("The designs differ in their warm-up, end or tick, so the intervals are wider than need be.");
        if (!areSame && first.HasSameAnswerAs(second))
            notes.Add("Both runs did the very same. Check that the change is not overruled by a more specific key.");
        return new(Status.Completed, Designs, main, differences, [.. periods], [.. notes], results);
    }
}
