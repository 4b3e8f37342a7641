namespace Pdes.Running;

/// <summary>
/// What one rank's time went on besides waiting and events, and the part of its waiting that is imbalance.
/// </summary>
sealed record Spending(double MessageSeconds, double ExtraSeconds, double ImbalanceSeconds);

/// <summary>Times one rank's part in a run.</summary>
sealed class TimeKeeper(ITransport transport, bool comparesRanks)
{
    // Over a shorter time, ranks differ by chance, and lookahead is what would help.
    const long LeastNanosecondsToCompare = 5_000_000;

    readonly TimeSheet began = TimeSheet.Now;
    TimeSheet compared = TimeSheet.Now;
    double imbalanceSeconds;

    /// <summary>Collective. The time that this rank had less work than the busiest counts as imbalance.</summary>
    public void EndStep()
    {
        if (!comparesRanks) return;
        TimeSheet now = TimeSheet.Now;
        TimeSheet spent = now - compared;
        long busy = TimeSheet.NanosecondsIn(spent.Busy);
        Stretch all = transport.Least(new Stretch(TimeSheet.NanosecondsIn(spent.Elapsed), busy));
        if (all.Elapsed < LeastNanosecondsToCompare) return;
        imbalanceSeconds += (all.Busy - busy) / 1e9;
        compared = now;
    }

    public RankSummary Close(Figures figures, Notice? fault)
    {
        TimeSheet spent = TimeSheet.Now - began;
        double seconds = TimeSheet.SecondsIn(spent.Elapsed);
        double waited = Math.Clamp(TimeSheet.SecondsIn(spent.Waiting), 0, seconds);

        // Some of these come from samples, and must not add up to more than there was.
        double messages = Math.Min(TimeSheet.SecondsIn(spent.Messages), seconds - waited);
        double extra = Math.Min(TimeSheet.SecondsIn(spent.Extra), seconds - waited - messages);
        double undone = (seconds - waited - messages - extra) * (1 - figures.Efficiency);
        var spending = new Spending(messages, extra + undone, Math.Min(imbalanceSeconds, waited));
        return RankSummary.Here(seconds, waited, figures, fault) with { Spending = comparesRanks ? spending : null };
    }

    readonly record struct Stretch(long Elapsed, Greatest Busy);
}
