using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;

namespace Pdes.Hosting.Studies.Optimize;

/// <summary>
/// Screens with short runs, searches with full ones, and confirms the winner on fresh random numbers.
/// </summary>
sealed class Optimizer
{
    const int PartsOfScreening = 8, MostRejections = 5, FewestToReject = 8, ConfirmationFactor = 2;

    readonly OptimizeQuestion question;
    readonly Study study;
    readonly Space space;
    readonly Design own;
    readonly Bench? screening;
    readonly Bench search, confirmation;
    readonly Dictionary<Design, Result> freshResults = [];
    readonly Scenario scenario;

    public Optimizer(OptimizeQuestion asked, Study study)
    {
        (this.study, space) = (study, asked.Space);
        var start = new StartingPoint(study, asked.Scenario);
        own = space.At(space.Choices.Select(choice => start[choice.Key]?.Whole ?? choice.Richest));
        scenario = AnyScenario(asked);
        Model model = scenario.Model;
        asked.Goals.CheckedFor(model);
        question = WithProtocol(asked, model);

        RunOptions options = question.How.For(model);
        string[] pairing = Pairing.For(scenario, options.Protocol);
        search = new(question, study, Purpose.Search, model.Seed, pairing);
        confirmation = new(question, study, Purpose.Confirmation, model.Seed, pairing)
        {
            Watcher = (design, result) => freshResults[design] = result,
        };
        bool hasCounts = Report.Empty(model).Metrics
            .Any(metric => metric.IsCount && Array.Exists(question.Goals.All, goal => goal.Metric == metric.Name));
        if (hasCounts || !RunLength.CanShorten(model, options)) return;
        string[] shortened = [.. pairing, RunLength.Shortened(model, PartsOfScreening)];
        screening = new(question, study, Purpose.Screening, model.Seed, shortened);
    }

    public OptimizeResult Run()
    {
        var ending = new Ending(question, scenario, search, confirmation, freshResults, ScreeningRuns: 0);
        try
        {
            Candidate? winner = Find();
            return WithRuns().Of(winner);
        }
        catch (OperationCanceledException)
        {
            return WithRuns().Stopped(study.KeepsRuns);
        }

        Ending WithRuns() => ending with { ScreeningRuns = screening?.Candidates.Sum(one => one.Runs) ?? 0 };
    }

    /// <summary>Splitting, where a goal is a rare event and the user has left the choice.</summary>
    OptimizeQuestion WithProtocol(OptimizeQuestion asked, Model model)
    {
        Goal? rare = Array.Find(asked.Goals.All, goal => goal.IsRare);
        if (rare is null || !asked.MayChooseProtocol || new SplittingProtocol().Obstacle(new(model)) is not null)
            return asked;
        study.Rank.Log.Information("Using splitting: a goal is a rare event.");
        RunOptions options = asked.How.Options;
        RunOptions split = options with
        {
            Protocol = new SplittingProtocol { Repeat = (options.Protocol as ReplicationsProtocol)?.Repeat },
            Precision = asked.Goals.All.Length == 1 ? Goal.PrecisionOfSplitting : null,
            PrecisionOf = rare.Metric,
        };
        return asked with { How = asked.How with { Options = split } };
    }

    /// <summary>If none of these designs is taken, it is the last that has the error to show.</summary>
    Scenario AnyScenario(OptimizeQuestion asked)
    {
        foreach (Design design in (Design[])[own, space.Middle, space.Poorest])
        {
            try
            {
                return asked.Read(study, design, []).Scenario;
            }
            catch (ScenarioException)
            {
                // The next may be taken.
            }
        }

        return asked.Read(study, space.Richest, []).Scenario;
    }

    /// <summary>The search's record of the design that was confirmed; null if none was.</summary>
    Candidate? Find()
    {
        Design? guess = screening is null ? null : DescentOn(screening).Run(guess: null, own)?.Design;
        Descent descent = DescentOn(search);
        for (int rejections = 0; rejections < MostRejections; rejections++)
        {
            if (descent.Run(guess, own) is not { } best) return null;
            if (Confirms(best)) return best;
            best.IsRejected = true;
            guess = best.Design;
        }

        return null;
    }

    Descent DescentOn(Bench bench) => new(space, bench, question.MostRuns, best => Log(
        bench.Purpose == Purpose.Screening ? "Short runs lead to" : "The cheapest so far is", best.Design));

    bool Confirms(Candidate best)
    {
        Log("Confirming on fresh random numbers:", best.Design);
        confirmation.Try(best.Design);
        Candidate fresh = confirmation[best.Design]!;

        // The search gives reason to hope, so one unlucky run does not end it.
        int fewest = Math.Max(best.Runs, FewestToReject);
        while ((fresh.IsOpen && fresh.Runs < fewest) || fresh.HasHope(ConfirmationFactor * question.MostRuns))
            confirmation.Extend([fresh]);
        return fresh.Holds;
    }

    void Log(string what, Design design) => study.Rank.Log.Information(
        "{What:l} {Values:l}, at a cost of {Cost:l}",
        what,
        string.Join(' ', design.Values),
        Decimals.Text(design.Cost));
}
