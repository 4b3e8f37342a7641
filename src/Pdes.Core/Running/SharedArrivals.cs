using System.Diagnostics;
using Pdes.Arrivals;
using Pdes.Scenarios;

namespace Pdes.Running;

/// <summary>Runs several sizes of one queue on this rank, over a single pass of their common arrivals.</summary>
static class SharedArrivals
{
    const int BlocksPerPoll = 1024;

    /// <summary>Equal for scenarios that can run together; null for one that cannot run with any.</summary>
    public static byte[]? FamilyOf(Scenario scenario, RunOptions options)
    {
        if (scenario.Model is not ISizableQueue { UnlikeArrivals: null } queue) return null;
        bool isPlainRun = options is { Precision: null, KeepsBatches: false }
            && !scenario.Model.Settings.ChoosesWarmup
            && (options.Protocol is null || options.Protocol == Planner.Claimant(scenario.Model));
        if (!isPlainRun) return null;

        var others = new TableNode();
        foreach ((string key, Node value) in scenario.Resolved.Entries)
            if (key != queue.SizeKey) others.Entries[key] = value;

        // A replay without an end of its own lasts as long as its size makes it.
        return [.. BitConverter.GetBytes(scenario.Model.Settings.End), .. Packing.Pack(others.Write)];
    }

    /// <summary>A result for each size, with an equal share of the run time; none if the run was stopped.</summary>
    public static RunResult[] Run(Model[] sizes, IRunObserver observer)
    {
        var queue = (ISizableQueue)sizes[0];
        long end = sizes[0].Settings.End;
        using var arrivals = new ArrivalStream(queue);

        // One block that counts for nothing gets the code compiled.
        HotCode.Compile([queue]);
        Serve(sizes, NewLedgers(), arrivals, Math.Min(end, arrivals.TypicalSpan), observer);

        Ledger[] ledgers = NewLedgers();
        long began = Stopwatch.GetTimestamp();
        if (Serve(sizes, ledgers, arrivals, end, observer) is not { } cells) return [];
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds / sizes.Length;

        RankSummary[] ranks = [RankSummary.Here(seconds, waitSeconds: 0, new() { [Figure.Events] = cells })];
        Protocol protocol = Planner.Claimant(sizes[0])!;
        RunResult ResultOf(Model model, Ledger ledger) =>
            new(Report.Of(model, ledger, end).WithDoubtsOfInputs(), protocol, ranks);
        return [.. sizes.Zip(ledgers, ResultOf)];

        Ledger[] NewLedgers() => Array.ConvertAll(sizes, model => model.NewLedger());
    }

    /// <summary>Returns the cells served; null if the observer has stopped the run.</summary>
    [MethodImpl(AggressiveOptimization)]
    static long? Serve(Model[] sizes, Ledger[] ledgers, ArrivalStream arrivals, long end, IRunObserver observer)
    {
        var queue = (ISizableQueue)sizes[0];
        long[] backlogs = new long[sizes.Length];
        foreach (Ledger ledger in ledgers) ledger.Cover(end);
        arrivals.MoveTo(0, [.. queue.Sources.Select(SourceCursor.AtStart)]);
        long cells = 0;
        for (long blocks = 0; arrivals.Time < end; blocks++)
        {
            if (blocks % BlocksPerPoll == 0 && observer.WantsStop) return null;
            long from = arrivals.Time;
            ReadOnlySpan<long> block = arrivals.Next(Math.Min(end, ledgers[0].NextEdge(from))).Times;
            queue.ServeSizes(sizes, backlogs, from, arrivals.Time, block, new(ledgers, from));
            cells += block.Length;
        }

        return cells;
    }
}
