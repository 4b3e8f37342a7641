using System.IO.Hashing;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Records;

namespace Pdes.Hosting.Studies;

/// <summary>How all runs of a study are made.</summary>
/// <param name="CheckpointSeconds">Null unless the runs are to be kept in the output folder, if there is one.</param>
sealed record StudyTerms(double? CheckpointSeconds = null)
{
    /// <summary>Whether the progress of a run is left unshown.</summary>
    public bool IsQuiet { get; init; }

    /// <summary>Collective. Gives a run on all ranks its records, which the study itself must close.</summary>
    public Func<Model, RunOptions, RecordKeeper?>? OpenRecords { get; init; }
}

/// <summary>What came of a run: its result, or why the model gave it up, as at a deadlock.</summary>
sealed record RunOutcome(Result? Result, string? Failure = null);

/// <summary>
/// A study is plain code on rank 0 that decides what to run next. It asks for runs here and gets their results, from
/// the output folder if they were made before, and otherwise from the ranks.
/// </summary>
sealed class Study
{
    readonly RankSession rank;
    readonly RunCache? cache;
    readonly Scheduler scheduler;
    readonly bool isQuiet;
    readonly Dictionary<ulong, int> timings = [];

    // One copy of each data file, however many runs read it.
    readonly Dictionary<UInt128, byte[]> parts = [];
    long? build;
    bool hasMadeRun;

    Study(RankSession rank, StudyTerms terms)
    {
        this.rank = rank;
        isQuiet = terms.IsQuiet;
        if (terms.CheckpointSeconds is { } seconds && rank.Folder is not null) cache = new(rank, seconds);
        scheduler = new(rank, terms, cache);
    }

    public RankSession Rank => rank;

    /// <summary>Whether <see cref="Recall"/> finds every run that has been completed.</summary>
    public bool KeepsRuns => cache is not null;

    /// <summary>
    /// Whether to ask for no more. Runs of a single step never notice a stop, so a study must look between them.
    /// </summary>
    public bool IsStopped => hasMadeRun && rank.Stop.WantsStop;

    /// <summary>Collective. Rank 0 does the work, and returns its value, while the others make its runs.</summary>
    /// <exception cref="AgreedFailureException">The input is bad, or a run has failed.</exception>
    public static T? Conduct<T>(RankSession rank, StudyTerms terms, Func<Study, T> work)
    {
        var study = new Study(rank, terms);
        T? value = default;
        string? refusal = null, failure = null;
        try
        {
            if (rank.IsRoot) value = work(study);
            else study.scheduler.Assist();
        }
        catch (Exception error) when (!study.scheduler.IsBusy && IsBadInput(error))
        {
            refusal = error.Message;
        }
        catch (StudyFailedException error)
        {
            failure = error.Message;
        }

        if (rank.IsRoot) study.scheduler.Dismiss();
        AgreedFailureException.ThrowIfRootFailed(rank.Transport, refusal, isBadInput: true);
        AgreedFailureException.ThrowIfRootFailed(rank.Transport, failure, isBadInput: false);
        return value;
    }

    /// <summary>One run on all ranks. A failure ends the study. If the user asks to stop, its result says so.</summary>
    /// <param name="timedOn">
    /// For a run that measures the engine, the number of ranks to use. Such a run is never taken for another, and
    /// starts again if it is stopped.
    /// </param>
    public Result Run(LoadedScenario loaded, RunOptions options, int? timedOn = null) =>
        Make(loaded, Plan(loaded, options, timedOn), mayGiveUp: false).Result!;

    /// <summary>The same, but the model may give the run up.</summary>
    public RunOutcome Try(LoadedScenario loaded, RunOptions options) =>
        Make(loaded, Plan(loaded, options), mayGiveUp: true);

    /// <summary>Many runs side by side, each reported as soon as it is done. A stop leaves some out.</summary>
    public void TryAll(IReadOnlyList<PlannedRun> runs, Action<int, RunOutcome> report)
    {
        var missing = new List<int>();
        foreach ((int index, PlannedRun run) in runs.Index())
        {
            if (Recall(run.Name) is { } known) report(index, new(known));
            else missing.Add(index);
        }

        hasMadeRun |= missing.Count > 0;
        int done = runs.Count - missing.Count;
        if (done > 0 && !isQuiet)
            rank.Log.Information("{Done} of {Count} points are in the folder already", done, runs.Count);
        scheduler.Order(new([.. missing.Select(index => runs[index])], MayGiveUp: true), (place, outcome) =>
        {
            if (outcome.Result?.Status != Status.Stopped) report(missing[place], outcome);
        });
    }

    /// <summary>What <see cref="TryAll"/> needs of a scenario. It holds no model, and shares its data.</summary>
    public PlannedRun Plan(LoadedScenario loaded, RunOptions options, int? timedOn = null)
    {
        UInt128[] hashes = Array.ConvertAll(loaded.Parts, part => XxHash128.HashToUInt128(part));
        foreach ((UInt128 hash, byte[] part) in hashes.Zip(loaded.Parts)) parts.TryAdd(hash, part);
        ulong name = cache is null ? 0 : NameOf(hashes, options, timedOn);
        byte[]? family = cache?.HasCheckpoints(name) == true ? null : SharedArrivals.FamilyOf(loaded.Scenario, options);
        return new(name, Array.ConvertAll(hashes, hash => parts[hash]), options)
        {
            Family = family is null ? null : XxHash64.HashToUInt64(family),
            TimedOn = timedOn,
        };
    }

    /// <summary>Null if the output folder does not have it.</summary>
    public Result? Recall(ulong name) => cache?.Load(name);

    /// <summary>Outside an order only rank 0 is at work, so nothing has been agreed yet.</summary>
    static bool IsBadInput(Exception error) =>
        RootWork.IsBadInput(error) || error is AgreedFailureException { IsBadInput: true };

    RunOutcome Make(LoadedScenario loaded, PlannedRun run, bool mayGiveUp)
    {
        if (Recall(run.Name) is { } known) return new(known);
        RunOutcome? made = null;
        var order = new Order([run], mayGiveUp) { Ready = loaded.HasRun ? null : loaded.Scenario };
        loaded.HasRun = true;
        hasMadeRun = true;
        scheduler.Order(order, (_, outcome) => made = outcome);
        return made!;
    }

    /// <summary>A hash of all that the result depends on. Only a timing tells exact protocols apart.</summary>
    ulong NameOf(UInt128[] hashes, RunOptions options, int? timedOn)
    {
        // By now a model has been made, and has loaded what it needs.
        build ??= BuildIdentity.OfWholeProgram();
        Protocol? statistical = options.Protocol is { IsExact: false } ? options.Protocol : null;
        if (timedOn is null) options = options with { Protocol = statistical, Partition = null, Rebalances = true };
        ulong name = XxHash64.HashToUInt64(Packing.Pack((ref writer) =>
        {
            writer.Write($"{build} {string.Join(' ', hashes)} {timedOn} {(timedOn is null ? "" : rank.TransportName)}");
            PlannedRun.Write(options, ref writer);
        }));
        if (timedOn is null) return name;
        timings[name] = timings.GetValueOrDefault(name) + 1;
        return name + (ulong)timings[name];
    }
}
