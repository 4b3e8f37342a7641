using System.Diagnostics;
using Pdes.Arrivals;
using Pdes.Contract;
using Pdes.Native;
using Pdes.Scenarios;
using Pdes.Statistics;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>Runs several sizes of one queue on this rank, over a single pass of their common arrivals.</summary>
static class SharedArrivals
{
    const int BlocksPerPoll = 1024;

    /// <summary>Equal for scenarios that can run together; null for one that cannot run with any.</summary>
    public static string? FamilyOf(Scenario scenario, RunOptions options)
    {
        bool isPlainRun = options is { Protocol: Protocol.Auto or Protocol.Relaxation, Precision: null, Segments: null, MatchingStates: null, Lines: null };
        if (scenario.Model is not ISizableQueue { UnlikeArrivals: null } queue) return null;
        if (scenario.Model.Settings.ChoosesWarmup || !isPlainRun) return null;
        var others = new TableNode();
        foreach ((string key, Node value) in scenario.Resolved.Entries.Where(entry => entry.Key != queue.SizeKey)) others.Entries[key] = value;

        // A replay without an end of its own lasts as long as its size makes it.
        return $"{scenario.Model.Settings.End} {Convert.ToBase64String(Packing.Pack(others.Write))}";
    }

    /// <summary>A result for each size, with an equal share of the run time; none if the observer has stopped the run.</summary>
    public static RunResult[] Run(Model[] sizes, IRunObserver observer)
    {
        var queue = (ISizableQueue)sizes[0];
        long end = sizes[0].Settings.End;
        OnOffSource[] sources = [.. queue.Sources];
        using var arrivals = new ArrivalStream(queue);
        SourceCursor[] start = Array.ConvertAll(sources, SourceCursor.AtStart);

        // One block that counts for nothing gets the code compiled.
        HotCode.Compile([queue]);
        Serve(sizes, NewLedgers(), arrivals, start, Math.Min(end, arrivals.TypicalSpan), observer);

        Ledger[] ledgers = NewLedgers();
        long began = Stopwatch.GetTimestamp();
        if (Serve(sizes, ledgers, arrivals, start, end, observer) is not { } cells) return [];
        var figures = new Figures { [Figure.Events] = cells };
        RankSummary[] ranks = [new(Environment.MachineName, Stopwatch.GetElapsedTime(began).TotalSeconds / sizes.Length, 0, Footprint.PeakBytes, figures, null)];
        return [.. sizes.Zip(ledgers, (model, ledger) => RunResult.Of(Report.Of(model, ledger, end), Protocol.Relaxation, ranks))];

        Ledger[] NewLedgers() => Array.ConvertAll(sizes, model => model.NewLedger());
    }

    [MethodImpl(AggressiveOptimization)]
    static long? Serve(Model[] sizes, Ledger[] ledgers, ArrivalStream arrivals, SourceCursor[] start, long end, IRunObserver observer)
    {
        var queue = (ISizableQueue)sizes[0];
        long[] backlogs = new long[sizes.Length];
        foreach (Ledger ledger in ledgers) ledger.Cover(end);
        arrivals.MoveTo(0, start);
        long cells = 0;
        for (long time = 0, blocks = 0; time < end; time = arrivals.Time)
        {
            if (blocks++ % BlocksPerPoll == 0 && observer.WantsStop) return null;
            ReadOnlySpan<long> block = arrivals.Next(Math.Min(end, ledgers[0].NextEdge(time))).Times;
            queue.ServeSizes(sizes, backlogs, time, arrivals.Time, block, new(ledgers, time));
            cells += block.Length;
        }

        return cells;
    }
}
