using Pdes.Arrivals;

namespace Pdes.Engines.Segments;

/// <summary>Runs one segment, replication or realization on this rank alone.</summary>
/// <param name="goOn">Called often. False gives up the segment.</param>
sealed class SegmentRunner(Model model, Matching? matching, Func<bool> goOn) : ISegmentRunner
{
    const int EventsPerPoll = 4096, BlocksPerPoll = 64;

    // A segment that runs this far past its quota is taken never to match.
    const long MostOvershootFactor = 1000, MostOvershootEvents = 5_000_000;

    readonly RunSettings scenario = model.Settings;

    public Segment? Run(long index, Quota quota)
    {
        if (!goOn()) return null;
        model.Settings = SettingsOf(index, quota);
        try
        {
            return model switch
            {
                RealizationModel realizations => Realize(realizations),
                IRelaxableQueue queue => Serve(queue),
                _ => RunProcesses(quota),
            };
        }
        finally
        {
            model.Settings = scenario;
        }
    }

    RunSettings SettingsOf(long index, Quota quota)
    {
        long seed = (long)SplitMix.Combine((ulong)scenario.Seed, (ulong)index);
        long warmup = quota.Warmup ?? (matching is null ? scenario.Warmup : 0);
        bool isWatched = matching is not null || quota.Arrivals is not null;
        return scenario with
        {
            Seed = seed,
            ScenarioSeed = scenario.IsRepeated ? seed : scenario.ScenarioSeed,
            IsPreliminary = true,
            Warmup = warmup,
            End = isWatched ? TimeScale.MaxTicks : warmup + quota.Ticks,
            IsWatched = isWatched,
            StartState = matching?.Draw(new RandomStream(seed, uint.MaxValue)),
        };
    }

    Segment? Realize(RealizationModel realizations)
    {
        Ledger ledger = model.NewLedger();
        realizations.Realize(new(ledger, 0), goOn);
        return goOn() ? new(ledger, Ticks: 1, Events: 1) : null;
    }

    [MethodImpl(AggressiveOptimization)]
    Segment? Serve(IRelaxableQueue queue)
    {
        long end = model.Settings.End;
        Ledger ledger = model.NewLedger();
        ledger.Cover(end);
        using var arrivals = new ArrivalStream(queue);
        arrivals.MoveTo(0, [.. queue.Sources.Select(SourceCursor.AtStart)]);
        long backlog = 0;
        long cells = 0;
        for (long blocks = 1; arrivals.Time < end; blocks++)
        {
            if (blocks % BlocksPerPoll == 0 && !goOn()) return null;
            long from = arrivals.Time;
            ArrivalBlock block = arrivals.Next(Math.Min(end, ledger.NextEdge(from)));
            (Passage passage, long offered) = block.OfferTo(queue, backlog, new(ledger, from));
            backlog = passage.Backlog;
            cells += offered;
        }

        return new(ledger, end - model.Warmup, cells);
    }

    Segment? RunProcesses(Quota quota)
    {
        using RankKernel kernel = Placement.CreateSoloKernel(new(model));
        StateWatch? watch = model.IsWatched
            ? new(kernel, quota, matching, ((IRecurrentModel)model).Places.Count)
            : null;
        kernel.MoveWatcher = watch;
        kernel.Compile();
        kernel.Start();

        long eventsWithinQuota = 0;
        while (kernel.Execute(kernel.End, EventsPerPoll) > 0)
        {
            if (!goOn()) return null;
            long mostEvents = MostOvershootFactor * eventsWithinQuota + MostOvershootEvents;
            if (!quota.IsMet(kernel.Current.Time, watch?.Arrivals ?? 0)) eventsWithinQuota = kernel.Executed;
            else if (matching is not null && kernel.Executed > mostEvents) break;
        }

        long end = kernel.End < TimeScale.MaxTicks ? kernel.End : kernel.Current.Time + 1;
        Ledger ledger = kernel.Finish(end);
        Notice? fault = kernel.Notices.EarliestFault ?? (kernel.End < TimeScale.MaxTicks ? null : NeverEnded());
        return new(ledger, Math.Max(0, end - model.Warmup), kernel.Executed, fault, watch);
    }

    Notice NeverEnded() => new(NoticeKind.Fault, default, matching is null
        ? "The model ran out of events before it had its share of end_arrivals."
        : "A segment never came back to the matching state. Use --protocol replications.");
}
