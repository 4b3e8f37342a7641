namespace Pdes.Hosting.Studies.Optimize;

/// <summary>Turns what a search has tried into its result, and says no more than the runs have shown.</summary>
/// <param name="FreshResults">The first confirming run of each design that had one.</param>
sealed record Ending(
    OptimizeQuestion Question, Scenario Scenario, Bench Search, Bench Confirmation,
    Dictionary<Design, Result> FreshResults, int ScreeningRuns)
{
    Space Space => Question.Space;

    public OptimizeResult Stopped(bool canGoOn)
    {
        string advice = canGoOn ? " Run the same command again to go on." : "";
        return Blank(Status.Stopped, [$"The search was stopped before it had confirmed a design.{advice}"]);
    }

    /// <param name="winner">Null if no design was confirmed.</param>
    public OptimizeResult Of(Candidate? winner)
    {
        if (winner is null) return Blank(Status.Completed, [NoteOnFailure()]);
        Design design = winner.Design;
        Candidate fresh = Confirmation[design]!;
        bool isLeast = Space.CheaperThan(design.Cost, Descent.MostToExhaust) is { } cheaper
            && Array.TrueForAll(cheaper, one => Search[one] is { Verdict: Verdict.Missed });
        return Blank(Status.Completed, [.. NotesOn(winner, fresh, isLeast)]) with
        {
            Values = ValuesOf(design),
            Cost = design.Cost,
            Trusted = fresh.Verdict == Verdict.Met,
            IsShownLeast = isLeast,
            Goals = GoalResult.Of(fresh.Readings),
            Result = Question.Goals.Judge(FreshResults[design]),
        };
    }

    OptimizeResult Blank(Status status, string[] notes) => new(
        status, Values: null, Cost: null, Trusted: false, notes,
        [.. Search.Candidates.OrderBy(one => one.Design.Cost).Select(PointOf)])
    {
        Title = Scenario.Study.Title,
        FinestUnit = Scenario.FinestUnit?.Name,
        Runs = ScreeningRuns + Search.Candidates.Concat(Confirmation.Candidates).Sum(one => one.Runs),
    };

    static string Designs(int count) => count == 1 ? "1 cheaper design" : $"{count} cheaper designs";

    OrderedDictionary<string, long> ValuesOf(Design design) =>
        new(Space.Choices.Zip(design.Values, (choice, value) => KeyValuePair.Create(choice.Key, value)));

    /// <summary>The fresh runs of a design that has failed them say more than those that chose it.</summary>
    OptimizePoint PointOf(Candidate searched)
    {
        Candidate shown = searched.IsRejected ? Confirmation[searched.Design]! : searched;
        return new(ValuesOf(shown.Design), shown.Design.Cost, shown.Verdict, shown.Runs, GoalResult.Of(shown.Readings))
        {
            Refusal = shown.Refusal,
        };
    }

    string NoteOnFailure()
    {
        if (Search.Candidates.Any(one => one.IsRejected))
            return "Some designs seemed to meet the goals, but none did so clearly on fresh random numbers. "
                + "Make the runs longer, or allow more with --most-runs.";
        Candidate closest = Search.Candidates.MinBy(one => one.Shortfall)!;
        if (closest.Refusal is { } refusal) return $"No design could be run. {refusal}";
        return $"None of the {Search.Candidates.Count} designs that were tried meets the goals. The closest is "
            + $"{string.Join(' ', Space.Assignments(closest.Design))}. Widen the ranges, or ease the goals.";
    }

    IEnumerable<string> NotesOn(Candidate winner, Candidate fresh, bool isLeast)
    {
        if (fresh.Verdict != Verdict.Met)
            yield return "Do not trust this answer: its intervals keep the goals, but may be too narrow.";
        Candidate[] cheaper = [.. Search.Candidates.Where(one => one.Design.Cost < winner.Design.Cost)];
        int open = cheaper.Count(one => one.Verdict != Verdict.Missed);
        yield return isLeast
            ? "It is the least cost within the ranges, as every cheaper design was run and misses a goal."
            : $"It is not a proven optimum. The search ran {Designs(cheaper.Length)}, and could confirm none.";
        if (open > 0)
            yield return $"The runs were too close to call for {Designs(open)}. Longer runs may show that one will do.";
        foreach ((Choice choice, long value) in Space.Choices.Zip(winner.Design.Values))
        {
            if (choice.Low < choice.High && value == choice.Richest && !isLeast)
                yield return $"{choice.Key} is at the end of its range, so a wider range may give a cheaper design.";
        }
    }
}
