using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Studies.Reproduce;

/// <summary>A paper's experiments.</summary>
/// <param name="Run">Makes the runs, and returns what they show.</param>
sealed record Paper(string Name, string Title, Func<Lab, IEnumerable<Block>> Run);

/// <summary>Runs scenarios for a paper's experiments.</summary>
sealed class Lab(Study study, bool isFull)
{
    public int Ranks => study.Rank.Transport.Size;

    /// <summary>Picks between the quick size of something and the paper's own.</summary>
    public T Size<T>(T quick, T full) => isFull ? full : quick;

    /// <summary>An experiment that names an exact protocol is about the engine, and so counts as timed.</summary>
    /// <param name="keys">Overrides, parted by spaces.</param>
    /// <param name="ranks">How many ranks take part in such a run; all by default.</param>
    /// <exception cref="OperationCanceledException">The user has asked to stop.</exception>
    public Result Run(string example, string keys, Protocol? protocol = null, int? ranks = null)
    {
        LoadedScenario loaded = Load(example, keys);
        Result result = study.Run(loaded, new(protocol), protocol is { IsExact: true } ? ranks ?? Ranks : null);
        return result.Status == Status.Completed ? result : throw new OperationCanceledException();
    }

    /// <summary>One run on each rank at the same time, each with a seed of its own.</summary>
    /// <inheritdoc cref="Run"/>
    public Result[] RunOnEachRank(string example, string keys)
    {
        PlannedRun PlanFor(int seed) => study.Plan(Load(example, $"{keys} seed={seed}"), new(Protocols.Sequential));
        List<Result> results = [];
        study.TryAll([.. Enumerable.Range(1, Ranks).Select(PlanFor)], (_, outcome) => results.Add(outcome.Result!));
        return results.Count == Ranks ? [.. results] : throw new OperationCanceledException();
    }

    LoadedScenario Load(string example, string keys)
    {
        if (study.IsStopped) throw new OperationCanceledException();
        string[] overrides = keys.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return study.Rank.Loader.Read(new(example, overrides) { IsExample = true });
    }
}
