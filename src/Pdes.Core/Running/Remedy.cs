namespace Pdes.Running;

/// <summary>Says what would most likely win back the largest loss in a run's <see cref="TimeAccount"/>.</summary>
sealed class Remedy(RunPlan plan, RunOptions options, Figures figures, IReadOnlyList<Stint> stints)
{
    const double EventsShareThatIsEnough = 0.8, EfficiencyThatIsEnough = 0.95;
    const double ManyCrossings = 0.1, FewEventsInMessage = 8;

    // In a shorter run, starting and ending are most of what is lost.
    const double FewestSecondsToJudge = 0.05;

    readonly Arrangement? main = stints.MaxBy(stint => stint.Seconds)?.Arrangement;

    bool NeedsLookahead => (main?.Protocol ?? (LpProtocol)plan.Protocol).NeedsLookahead;

    /// <summary>The share of the ranks' time in which <c>auto</c> had no use for them.</summary>
    double Resting => stints.Sum(stint => stint.Seconds * (1 - (double)stint.Arrangement.Ranks / plan.Transport.Size))
        / stints.Sum(stint => stint.Seconds);

    /// <summary>Null if there is nothing worth doing.</summary>
    public string? For(TimeAccount account, double runSeconds)
    {
        if (account.Events >= EventsShareThatIsEnough || runSeconds < FewestSecondsToJudge) return null;
        ITransport ranks = plan.Transport;
        if (ranks.IsCrowded)
        {
            return $"{ranks.RanksOnHost} ranks took turns on {ranks.Cores} {(ranks.Cores == 1 ? "core" : "cores")}. "
                + "Use no more ranks than there are cores.";
        }

        if (main?.Ranks < ranks.Size) return ForResting("most", main.Ranks);

        double most = ((double[])[account.Waiting, account.Messages, account.Imbalance, account.ExtraWork]).Max();
        if (most == account.Imbalance && Resting > most / 2)
            return ForResting("a part", stints.Min(stint => stint.Arrangement.Ranks));
        if (most == account.Imbalance) return ForImbalance();
        if (most == account.Waiting) return ForWaiting();
        return most == account.Messages ? ForMessages() : ForExtraWork();
    }

    string ForResting(string howMuch, int ranksInUse)
    {
        string more = ranksInUse == 1 ? "a second rank" : $"more than {ranksInUse} ranks";
        string advice = options.Partition is null
            ? "A sweep or --repeat can keep them busy."
            : "That may be due to the --partition, so try it without.";
        return $"For {howMuch} of the run, {more} would not have paid, so the others rested. {advice}";
    }

    string ForImbalance() => "Some ranks had more work than others. " + (options.Rebalances
        ? "Try another --partition, or split the busiest LPs into smaller ones."
        : "Leave out --no-rebalance, so that LPs can move.");

    string ForWaiting() => NeedsLookahead
        ? $"The ranks had too few events within their lookahead to keep busy. {OrElse("use a larger model")}"
        : $"The ranks were held back so that they would not undo too much. {OrElse("use a larger model")}";

    string ForMessages()
    {
        double crossing = (double)figures[Figure.RemoteEvents] / Math.Max(1, figures.EventsRun);
        bool areSmall = figures[Figure.RemoteEvents] < FewEventsInMessage * figures[Figure.Messages];
        if (crossing < ManyCrossings || areSmall)
            return $"The ranks sent many small messages to keep in step. {OrElse("use a larger model")}";
        string hosts = plan.Transport.Hosts.Count > 1 ? "hosts" : "ranks";
        return $"{crossing:0%} of the events passed between ranks. Try another --partition, or use fewer {hosts}.";
    }

    string ForExtraWork()
    {
        if (NeedsLookahead)
            return "Moving LPs took much of this run. It pays in a longer one, and --no-rebalance turns it off.";
        string cause = figures.Efficiency < EfficiencyThatIsEnough
            ? $"Time Warp undid {1 - figures.Efficiency:0%} of its events."
            : "The events are short beside what Time Warp spends to be able to undo them.";
        return $"{cause} {OrElse("use one rank")}";
    }

    static string OrElse(string otherwise) =>
        $"Give the links a longer lookahead, or {otherwise}. compare shows whether another protocol is faster.";
}
