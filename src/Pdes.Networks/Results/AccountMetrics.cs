namespace Pdes.Networks.Results;

/// <summary>The metrics of all traffic, or of one named table of it.</summary>
sealed class AccountMetrics(Report report, Network network, Account account, LossMetrics losses)
{
    // Flows that are left out may shift a mean time by this share, or be this share of those beyond a percentile.
    const double HarmlessBias = 0.02, HarmlessShareOfTail = 0.1;

    readonly double tick = network.Time.Tick;

    public void Add()
    {
        Count("packets", account.Packets);
        Count("lost", account.Lost);
        if (Array.Exists(account.Groups, group => group is StreamGroup { Police: not null }))
            Count("policed", account.Policed);
        AddPlain("loss_probability", losses.ProbabilityOf(account));
        Count("hops", account.Hops);
        AddTime("mean_latency", Shown((report[account.Latency] * tick).Per(report[account.Delivered])));
        AddTime("latency_p50", LatencyAt(0.5));
        AddTime("latency_p99", LatencyAt(0.99));
        AddTime("latency_p999", LatencyAt(0.999));
        Batches bits = report[account.GoodBytes] * 8;
        AddPlain("goodput", Shown(bits.Per(report.Elapsed * tick).Within(0, double.MaxValue)));
        if (account.Flows is { } flows) AddFlows(flows);
    }

    Estimate LatencyAt(double share)
    {
        Estimate latency = report.Percentile(account.Latencies, share, tick);
        return Shown(IsBeyond(report[account.Delivered].Total, share) ? latency.Distrusted() : latency);
    }

    /// <summary>Whether so few values do not reach that percentile.</summary>
    static bool IsBeyond(double count, double share) => count > 0 && count * (1 - share) < 1;

    void AddFlows(FlowAccount flows)
    {
        Count("flows", flows.Flows);
        Count("finished_flows", flows.Finished);
        Batches finished = report[flows.Finished];
        Batches times = report[flows.Times];

        // A flow that is cut off is about halfway, on average.
        bool flattersMean = 2 * report[flows.AgeShortfall].Total > HarmlessBias * times.Total;
        double shareLeftOut = report[flows.Shortfall].Total / Math.Max(1, finished.Total);
        bool isAnyMarked = false;
        AddTime("mean_fct", Marked((times * tick).Per(finished), flattersMean));
        AddTime("fct_p50", PercentileOf(flows.TimeCounts, 0.5, tick));
        AddTime("fct_p99", PercentileOf(flows.TimeCounts, 0.99, tick));
        AddPlain("slowdown_p50", SlowdownAt(0.5));
        AddPlain("slowdown_p99", SlowdownAt(0.99));
        Count("retransmits", flows.Retransmits);
        Count("timeouts", flows.Timeouts);
        Count("marked", flows.Marked);
        if (account == network.Books.All || isAnyMarked) NoteUnfinished(flows, isAnyMarked);

        Estimate SlowdownAt(double share) =>
            PercentileOf(flows.Slowdowns, share, 1 / FlowAccount.SlowdownUnit).Within(1, double.MaxValue);

        Estimate PercentileOf(Histogram counts, double share, double unit)
        {
            Estimate found = report.Percentile(counts, share, unit);
            if (IsBeyond(finished.Total, share)) found = found.Distrusted();
            return Marked(found, shareLeftOut > HarmlessShareOfTail * (1 - share));
        }

        Estimate Marked(Estimate estimate, bool isFlattered)
        {
            isAnyMarked |= isFlattered;
            return isFlattered ? Shown(estimate).Distrusted() : Shown(estimate);
        }
    }

    void NoteUnfinished(FlowAccount flows, bool isAnyMarked)
    {
        double unfinished = report[flows.Unfinished].Total;
        if (unfinished == 0) return;
        string whose = account.Prefix.Length == 0 ? "" : $" of {account.Groups[0].Name}";
        string found =
            $"{unfinished:N0} of the {report[flows.Flows].Total:N0} flows{whose} had not finished at the end";
        string remedy = account.IsFinite
            ? "Set a later end."
            : "Run longer, with a warmup that outlasts the longest flows.";
        report.Note(isAnyMarked
            ? $"{found}. Leaving them out flatters the completion times and slowdowns that are marked. {remedy}"
            : $"{found}, and are left out of the completion times. That should change those little.");
    }

    void Count(string name, Tally tally) => report.Count(account.Prefix + name, tally);

    void AddPlain(string name, Estimate estimate) => report.Add(account.Prefix + name, estimate);

    void AddTime(string name, Estimate estimate) => report.AddTime(account.Prefix + name, estimate);

    Estimate Shown(Estimate estimate) => estimate.ClaimingOnlyWhatFits(account, report);
}

static class Estimates
{
    /// <summary>
    /// One run of a fixed set of flows gives their exact figures, and no interval for any other run's.
    /// </summary>
    public static Estimate ClaimingOnlyWhatFits(this Estimate estimate, Account account, Report report) =>
        account.IsFinite && !report.IsRepeated ? new(estimate.Value) : estimate;
}
