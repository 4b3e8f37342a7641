using System.Collections.Concurrent;

namespace Pdes.Running;

/// <summary>
/// Finds the line at which a model has thrown. Optimised code has lost it, and the state from before the event is
/// gone, so the run is repeated in this process with an unoptimised copy of the model.
/// </summary>
sealed class Rerun(Model model, RunOptions options, int ranks) : IRunObserver
{
    const int MostThreads = 8;

    static readonly ConditionalWeakTable<Exception, Rerun> OfFailures = [];
    static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);

    readonly RunSettings settings = model.Settings;
    readonly ConcurrentDictionary<string, (FaultOrigin Origin, Exception Error)> faults = [];
    volatile bool isAbandoned;

    public bool KeepsRecords { get; init; }

    public bool WantsStop => isAbandoned;

    /// <summary>Null unless the exception ended a run of a user's model.</summary>
    public static Rerun? Of(Exception failure) => OfFailures.TryGetValue(failure, out Rerun? rerun) ? rerun : null;

    public void AttachTo(Exception failure)
    {
        if (ModelCode.Includes(model.GetType().Assembly)) OfFailures.TryAdd(failure, this);
    }

    /// <summary>Null if the same failure does not come again before <paramref name="givesUp"/> says so.</summary>
    public FaultSite? Find(Exception failure, Func<bool> givesUp)
    {
        // On its own thread, as a model that is not repeatable may now never return.
        FaultSite? found = null;
        var search = new Thread(() => found = Search(failure)) { IsBackground = true };
        search.Start();
        while (!search.Join(Glance))
        {
            isAbandoned = givesUp();
            if (isAbandoned) return null;
        }

        return found;
    }

    FaultSite? Search(Exception failure)
    {
        // A protocol asks for lookaheads only where there are other ranks.
        bool isQuery = failure is AgreedFailureException { Origin.IsQuery: true };
        if (FailureOn(isQuery ? Math.Min(ranks, MostThreads) : 1) is not { } again) return null;
        bool isSame = isQuery ? WithoutTime(again) == WithoutTime(failure) : again.Message == failure.Message;
        if (!isSame || again.GetType().FullName != failure.GetType().FullName) return null;
        if (again is not AgreedFailureException) return new(null, ModelCode.FramesOf(again, withPlaces: true));

        foreach ((string text, (FaultOrigin origin, Exception error)) in faults)
        {
            if (again.Message.EndsWith(text, StringComparison.Ordinal))
                return new(origin.ProcessType, ModelCode.FramesOf(error, withPlaces: true));
        }

        return null;
    }

    static string WithoutTime(Exception failure) => failure.Message.Split(": ", 2)[^1];

    Exception? FailureOn(int threads)
    {
        // How LPs move does not decide which events run, so that is left at its default.
        RunOptions bare = options with { Rebalances = true, Arranger = null };
        try
        {
            ThreadWorld.Run(threads, world =>
            {
                using DiscardedRecords? records = KeepsRecords ? new(model) : null;
                return Simulation.Run(CopyOfModel(), bare, world, this, records: records);
            });
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }

    Model CopyOfModel()
    {
        Model copy = Transplant.Of(model);
        if (copy == model) throw new NotSupportedException("The model's assembly is not a file.");
        copy.Settings = settings;
        copy.FaultWatcher = (text, origin, error) => faults[text] = (origin, error);
        return copy;
    }
}
