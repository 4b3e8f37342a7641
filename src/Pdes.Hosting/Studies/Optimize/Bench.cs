namespace Pdes.Hosting.Studies.Optimize;

/// <summary>What a series of runs is for. Each has seeds of its own.</summary>
enum Purpose : uint
{
    /// <summary>Short runs, which only find where to look.</summary>
    Screening,
    Search,
    Confirmation,
}

/// <summary>Makes the runs of one purpose. The nth run of every design has the same random numbers.</summary>
/// <param name="settings">What all runs set beside a design.</param>
sealed class Bench(OptimizeQuestion question, Study study, Purpose purpose, long seed, string[] settings)
{
    readonly OrderedDictionary<Design, Candidate> candidates = [];

    public Purpose Purpose => purpose;

    /// <summary>In the order in which they were first tried.</summary>
    public IReadOnlyList<Candidate> Candidates => candidates.Values;

    /// <summary>Hears of the first run of each design.</summary>
    public Action<Design, Result>? Watcher { get; init; }

    /// <summary>Null if it has not been tried.</summary>
    public Candidate? this[Design design] => candidates.GetValueOrDefault(design);

    /// <summary>Gives a first run to each that has had none.</summary>
    /// <exception cref="OperationCanceledException">The user has asked to stop.</exception>
    public void Try(params IEnumerable<Design> designs)
    {
        Candidate[] fresh =
            [.. designs.Distinct().Except(candidates.Keys).Select(design => new Candidate(design, question.Goals))];
        Extend(fresh);
        foreach (Candidate candidate in fresh) candidates.Add(candidate.Design, candidate);
        while (Array.FindAll(fresh, candidate => candidate.LacksSpread) is [_, ..] bare) Extend(bare);
    }

    /// <summary>Doubles the runs of each, side by side.</summary>
    /// <inheritdoc cref="Try" path="/exception"/>
    public void Extend(IEnumerable<Candidate> some)
    {
        var planned = new List<(Candidate Candidate, PlannedRun Run)>();
        foreach (Candidate candidate in some)
        {
            for (int run = candidate.Runs; run < Math.Max(1, 2 * candidate.Runs); run++)
                if (Plan(candidate, run) is { } next) planned.Add((candidate, next));
        }

        if (planned is []) return;
        if (study.IsStopped) throw new OperationCanceledException();
        var outcomes = new RunOutcome?[planned.Count];
        study.TryAll([.. planned.Select(one => one.Run)], (index, outcome) => outcomes[index] = outcome);
        if (outcomes.Contains(null)) throw new OperationCanceledException();

        // They are entered in the order of the plan, which is the same on any number of ranks.
        foreach (((Candidate candidate, _), RunOutcome? outcome) in planned.Zip(outcomes))
        {
            if (outcome!.Result is not { } result)
            {
                candidate.Refuse(outcome.Failure!);
                continue;
            }

            if (candidate.Runs == 0) Watcher?.Invoke(candidate.Design, result);
            candidate.Add(result);
        }
    }

    /// <summary>Null if the scenario does not take the design.</summary>
    PlannedRun? Plan(Candidate candidate, int run)
    {
        bool isOwnSeed = purpose == Purpose.Search && run == 0;
        long runSeed = isOwnSeed ? seed : (long)(new RandomStream(seed, (uint)purpose).For(run).NextBits() >> 1);
        try
        {
            LoadedScenario loaded = question.Read(study, candidate.Design, [.. settings, $"seed={runSeed}"]);
            return study.Plan(loaded, question.How.For(loaded.Scenario.Model));
        }
        catch (Exception error) when (error is ScenarioException or BadInputException)
        {
            candidate.Refuse(error.Message);
            return null;
        }
    }
}
