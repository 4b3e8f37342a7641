using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Studies;

/// <summary>Makes the runs of a study: each on one rank where there are enough of them, or else each on all.</summary>
sealed class Scheduler(RankSession rank, StudyTerms terms, RunCache? cache)
{
    readonly ITransport transport = rank.Transport;

    /// <summary>Whether this rank is working with the others. It stays so if that fails.</summary>
    public bool IsBusy { get; private set; } = !rank.IsRoot;

    /// <summary>On rank 0, which hears of each run by its place in the order, once it has been saved.</summary>
    public void Order(Order order, Action<int, RunOutcome> report)
    {
        IsBusy = true;
        if (transport.Size > 1) transport.Broadcast(order.Pack());
        Obey(order, (place, outcome) =>
        {
            if (outcome.Result is { Status: Status.Completed } result) cache?.Save(order.Runs[place].Name, result);
            report(place, outcome);
        });
        IsBusy = false;
    }

    /// <summary>What the other ranks do until rank 0 calls <see cref="Dismiss"/>.</summary>
    public void Assist()
    {
        while (transport.Broadcast([]) is { Length: > 0 } packed) Obey(Studies.Order.Unpack(packed), (_, _) => { });
    }

    public void Dismiss() => transport.Broadcast([]);

    public Scenario Load(PlannedRun run) => rank.Loader.Unpack(Packing.Join(run.Parts), []).Scenario;

    /// <summary>Collective over the runners, of which the first gets the result.</summary>
    public Result? Simulate(PlannedRun run, Scenario scenario, ITransport runners, IRunObserver? observer)
    {
        using PointCheckpoints? checkpoints = run.TimedOn is null ? cache?.CheckpointsOf(run, runners) : null;
        var spec = new RunSpec(scenario, run.Options)
        {
            Runners = runners,
            Observer = observer,
            Checkpoints = checkpoints,
            Resumption = checkpoints?.Resume(scenario.Model),
            Records = terms.OpenRecords?.Invoke(scenario.Model, run.Options),
        };
        return rank.Simulate(spec)?.ToResult();
    }

    void Obey(Order order, Action<int, RunOutcome> report)
    {
        // The first part is the scenario itself. A run that brings no other new one has no new file to share.
        var seen = new HashSet<byte[]>();
        foreach (PlannedRun run in order.Runs.Where(run => !run.Parts.Skip(1).All(seen.Contains)))
        {
            seen.UnionWith(run.Parts.Skip(1));
            rank.Loader.ShareRecordings(Packing.Join(run.Parts), transport);
        }

        if (order.Runs.Length > 1 && order.Runs.Length >= transport.Size)
            new SideBySide(rank, this, cache, order.Runs, report).Run();
        else
            RunEachOnAll(order, report);
    }

    void RunEachOnAll(Order order, Action<int, RunOutcome> report)
    {
        foreach ((int place, PlannedRun run) in order.Runs.Index())
        {
            RunOutcome outcome = RunOnAll(run, order);
            if (rank.IsRoot) report(place, outcome);
            if (transport.RootSays(outcome.Result?.Status == Status.Stopped)) return;
        }
    }

    RunOutcome RunOnAll(PlannedRun run, Order order)
    {
        int ranks = run.TimedOn ?? transport.Size;
        if (transport.Rank >= ranks) return new(Result: null);
        ITransport runners = transport.First(ranks);
        try
        {
            return new(Simulate(run, order.Ready ?? Load(run), runners, terms.IsQuiet ? rank.Stop : null));
        }
        catch (AgreedFailureException error) when (error.IsModelsVerdict && order.MayGiveUp)
        {
            return new(Result: null, error.Message);
        }
    }
}
