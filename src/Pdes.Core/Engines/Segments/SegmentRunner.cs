using Pdes.Contract;
using Pdes.Engines.Relaxation;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Randomness;
using Pdes.Statistics;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Engines.Segments;

/// <param name="Ticks">The measured time.</param>
sealed record Segment(Ledger Ledger, long Ticks, long Events, Notice? Fault = null, StateWatch? Watch = null);

/// <summary>Runs one segment, replication or realization on this rank alone.</summary>
/// <param name="goOn">Called often. False gives up the segment.</param>
sealed class SegmentRunner(Model model, Matching? matching, Func<bool> goOn)
{
    const int EventsPerPoll = 4096, CellsPerPoll = 1 << 17;

    // A segment that runs this far past its quota is taken never to match.
    const long MostOvershootFactor = 1000, MostOvershootEvents = 5_000_000;

    readonly RunSettings scenario = model.Settings;
    readonly ITransport alone = new SoloTransport();

    /// <summary>Null if it was given up.</summary>
    public Segment? Run(long index, Quota quota)
    {
        if (!goOn()) return null;
        long seed = (long)SplitMix.Combine((ulong)scenario.Seed, (ulong)index), warmup = matching is null ? scenario.Warmup : 0;
        bool isWatched = matching is not null || quota.Arrivals is not null;
        model.Settings = scenario with
        {
            Seed = seed,
            ScenarioSeed = scenario.IsRepeated ? seed : scenario.ScenarioSeed,
            IsPreliminary = true,
            Warmup = warmup,
            End = isWatched ? TimeScale.MaxTicks : warmup + quota.Ticks,
            IsWatched = isWatched,
            StartState = matching?.Draw(new RandomStream(seed, uint.MaxValue)),
        };
        try
        {
            return model switch
            {
                RealizationModel realizations => Realize(realizations),
                IRelaxableQueue queue => Relax(queue),
                _ => RunProcesses(quota),
            };
        }
        finally
        {
            model.Settings = scenario;
        }
    }

    Segment? Realize(RealizationModel realizations)
    {
        Ledger ledger = model.NewLedger();
        realizations.Realize(new(ledger, 0), goOn);
        return goOn() ? new(ledger, Ticks: 1, Events: 1) : null;
    }

    Segment? Relax(IRelaxableQueue queue)
    {
        long end = model.Settings.End;
        using var engine = new RelaxationEngine(model, queue, alone, CellsPerPoll);
        while (engine.Step(end).Floor < end)
            if (!goOn()) return null;
        RankTotals outcome = engine.Finish(end);
        return new(outcome.Ledger, end - model.Warmup, outcome.Figures[Figure.Events]);
    }

    Segment? RunProcesses(Quota quota)
    {
        Blueprint blueprint = model.Describe();
        var partition = new BlockPartition(blueprint.ProcessCount, 1);
        using RankKernel kernel = blueprint.CreateKernel(model, partition, new(alone, new(blueprint, partition, 0, 1)));
        if (model.IsWatched) kernel.Watch = new(kernel, quota, matching, ((IRecurrentModel)model).Places.Count);
        kernel.Start();
        for (long atQuota = 0; kernel.Execute(kernel.End, EventsPerPoll) > 0;)
        {
            if (!goOn()) return null;
            if (quota.Arrivals is { } wanted ? kernel.Watch!.Arrivals < wanted : kernel.Current.Time < quota.Ticks) atQuota = kernel.Executed;
            else if (matching is not null && kernel.Executed > MostOvershootFactor * atQuota + MostOvershootEvents) break;
        }

        // A watched segment that was never ended ran out of events or never matched.
        long end = kernel.End < TimeScale.MaxTicks ? kernel.End : kernel.Clock + 1;
        RankTotals outcome = kernel.Finish(end, new());
        Notice? fault = outcome.Fault ?? (kernel.End < TimeScale.MaxTicks ? null : new(NoticeKind.Fault, default, matching is null
            ? "The model ran out of events before it had its share of end_arrivals."
            : "A segment never came back to the matching state. Use --protocol replications."));
        return new(outcome.Ledger, Math.Max(0, end - model.Warmup), kernel.Executed, fault, kernel.Watch);
    }
}
