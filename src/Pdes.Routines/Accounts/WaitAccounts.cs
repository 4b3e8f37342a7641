namespace Pdes.Routines;

/// <summary>How many wait for a part at one site, and since when.</summary>
struct Backlog
{
    public long Since;
    public int Count;
}

/// <summary>The statistics of those who ask a part for something.</summary>
sealed class WaitAccounts(Setup setup)
{
    // With more of them still waiting at the end, the waits of the others look better than they are.
    const double MostLeftWaiting = 0.02;

    readonly Tallies[] accounts = setup.ForEachAccount(() => new Tallies(setup.NewTally));
    readonly Histogram waits = setup.NewHistogram();

    [MethodImpl(AggressiveInlining)]
    public void Change(ref Scene scene, ref Backlog backlog, int by)
    {
        long ticks = Integrals.Advance(ref scene, ref backlog.Since);
        if (ticks > 0) Integrals.Add(ref scene, accounts[scene.Account].Queued, backlog.Count, ticks);
        backlog.Count += by;
    }

    [MethodImpl(AggressiveInlining)]
    public void Serve(ref Scene scene, long since)
    {
        Tallies own = accounts[scene.Account];
        long wait = scene.Now - since;
        scene.Memory.Sim.Add(own.Served, 1);
        scene.Memory.Sim.Count(waits, wait, scene.Now);
        if (wait == 0) return;
        scene.Memory.Sim.Add(own.Delayed, 1);
        scene.Memory.Sim.Add(own.Waited, wait);
    }

    public void GiveUp(ref Scene scene) => scene.Memory.Sim.Add(accounts[scene.Account].GaveUp, 1);

    public void Finish(ref Scene scene, Backlog backlog)
    {
        Change(ref scene, ref backlog, by: 0);
        scene.Memory.Sim.Add(accounts[scene.Account].LeftWaiting, backlog.Count);
    }

    public void Summarize(Summary summary, string name)
    {
        Batches served = summary.Sum(accounts, own => own.Served), gaveUp = summary.Sum(accounts, own => own.GaveUp);
        double left = summary.Sum(accounts, own => own.LeftWaiting).Total;
        double leftShare = left / (served.Total + gaveUp.Total + left);
        bool lacksWaits = leftShare > MostLeftWaiting;
        if (lacksWaits)
        {
            summary.Report.Note($"{leftShare:0%} of those who asked for {summary.NameOf(name)} were still waiting at "
                + "the end. Its waits leave them out, and so do your own measures of them.");
        }

        Estimate mean = (summary.Sum(accounts, own => own.Waited) * summary.Tick).Per(served);
        Batches queued = summary.Sum(accounts, own => own.Queued);
        summary.Congestion.Add(queued);
        summary.AddMeanOverTime($"{name}.mean_queue", queued);
        summary.Add($"{name}.mean_wait", Judged(mean), isTime: true);
        if (summary.IsOfAll)
        {
            summary.Add($"{name}.wait_p95", Judged(summary.Report.Percentile(waits, 0.95, summary.Tick)), isTime: true);
            summary.Report.PlotTimes($"chance of a longer wait: {name}", "wait", waits);
        }

        Batches delayed = summary.Sum(accounts, own => own.Delayed);
        summary.Add($"{name}.wait_probability", Judged(delayed.Per(served).Within(0, 1)));
        summary.AddShare($"{name}.give_up_probability", gaveUp, served + gaveUp);
        summary.Count($"{name}.served", accounts, own => own.Served);

        Estimate Judged(Estimate estimate) => lacksWaits ? estimate.Distrusted() : estimate;
    }

    /// <summary>For the items of a store, which wait there to be taken.</summary>
    public void SummarizeStays(Summary summary, string name)
    {
        Estimate mean =
            (summary.Sum(accounts, own => own.Waited) * summary.Tick).Per(summary.Sum(accounts, own => own.Served));
        summary.AddMeanOverTime($"{name}.mean_items", summary.Sum(accounts, own => own.Queued));
        summary.Add($"{name}.mean_stay", mean, isTime: true);
        if (summary.IsOfAll)
            summary.Add($"{name}.stay_p95", summary.Report.Percentile(waits, 0.95, summary.Tick), isTime: true);
    }

    sealed class Tallies(Func<Tally> make)
    {
        public readonly Tally Served = make(), Delayed = make(), Waited = make(), Queued = make();
        public readonly Tally GaveUp = make(), LeftWaiting = make();
    }
}
