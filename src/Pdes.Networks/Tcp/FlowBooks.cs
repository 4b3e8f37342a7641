namespace Pdes.Networks.Tcp;

/// <summary>Enters flows in the books. The sender does all of it, so each flow is counted once.</summary>
static class FlowBooks
{
    public static void Count(
        this Books books, Func<FlowAccount, Tally> tally, int group, long amount, ref Context<Packet> sim)
    {
        sim.Add(tally(books.All.Flows!), amount);
        if (books.OwnOf(group) is { } own) sim.Add(tally(own.Flows!), amount);
    }

    /// <param name="finishedAt">When its last byte arrived.</param>
    public static void EnterFinished(in Flow flow, long finishedAt, Network network, ref Context<Packet> sim)
    {
        Books books = network.Books;
        long ticks = finishedAt - flow.Start;

        // The time alone is worked out for the handshake's path, and packets may find a shorter one.
        double slowdown = Math.Max(1, (double)ticks / flow.EmptyNetworkTicks);
        foreach (Account? account in (ReadOnlySpan<Account?>)[books.All, books.OwnOf(flow.Group)])
        {
            if (account?.Flows is not { } flows) continue;
            sim.Add(flows.Finished, 1);
            sim.Add(flows.Times, ticks);
            sim.Count(flows.TimeCounts, ticks, sim.Now);
            long scaled = (long)Math.Min(slowdown * FlowAccount.SlowdownUnit, TimeScale.MaxTicks);
            sim.Count(flows.Slowdowns, scaled, sim.Now);
        }

        SizeClass alike = books.SizeClasses[SizeClass.Of(flow.Bytes)];
        sim.Add(alike.Flows, 1);
        sim.Add(alike.Bytes, flow.Bytes);
        sim.Add(alike.Times, ticks);
        sim.Add(alike.EmptyNetworkTimes, flow.EmptyNetworkTicks);
        sim.Count(alike.TimeCounts, ticks, sim.Now);
        if (sim.Now < network.Warmup) return;
        sim.Record(books.FlowRows, RowOf(flow, books, sim.Self) with
        {
            Fct = ticks,
            Slowdown = slowdown,
            DeliveredBytes = flow.Bytes,
            Goodput = 8.0 * flow.Bytes / network.Time.ToTime(Math.Max(1, ticks)),
        });
    }

    /// <summary>For a flow that is open as the warm-up ends, which counts among the measured ones.</summary>
    public static void EnterCarriedOver(in Flow flow, Books books, ref Context<Packet> sim)
    {
        books.Count(account => account.Flows, flow.Group, 1, ref sim);
        CountShortfall(flow, sign: -1, books, ref sim);
    }

    /// <param name="bytes">Those that have been acknowledged.</param>
    public static void EnterOpen(in Flow flow, long bytes, Network network, ref Context<Packet> sim)
    {
        Books books = network.Books;
        if (!flow.IsUnlimited) books.Count(account => account.Unfinished, flow.Group, 1, ref sim);
        CountShortfall(flow, sign: 1, books, ref sim);
        double seconds = network.Time.ToTime(sim.Now - Math.Max(flow.Start, network.Warmup));
        double? goodput = seconds > 0 ? 8.0 * (bytes - flow.BytesInWarmup) / seconds : null;
        sim.Record(books.FlowRows, RowOf(flow, books, sim.Self) with { DeliveredBytes = bytes, Goodput = goodput });
    }

    static void CountShortfall(in Flow flow, int sign, Books books, ref Context<Packet> sim)
    {
        if (flow.IsUnlimited) return;
        books.Count(account => account.Shortfall, flow.Group, sign, ref sim);
        books.Count(account => account.AgeShortfall, flow.Group, sign * (sim.Now - flow.Start), ref sim);
    }

    static FlowRow RowOf(in Flow flow, Books books, int from) =>
        new(books.GroupLabels[flow.Group], books.NodeLabels[from], books.NodeLabels[flow.To], flow.Id,
            books.TransportLabels[flow.Group])
        {
            Bytes = flow.IsUnlimited ? null : flow.Bytes,
            Start = flow.Start,
            Packets = flow.Packets,
            Retransmits = flow.Retransmits,
            Timeouts = flow.Timeouts,
        };
}
