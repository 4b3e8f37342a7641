namespace Pdes.Running;

/// <summary>Where the time of the ranks went in a run of LPs. The five shares add up to 1.</summary>
/// <param name="Events">The events that were committed.</param>
/// <param name="Waiting">For the promises of ranks that had about as much work.</param>
/// <param name="Imbalance">For a rank that had more work, which includes resting.</param>
/// <param name="ExtraWork">Undone events, committing, and moves.</param>
sealed record TimeAccount(double Events, double Waiting, double Messages, double Imbalance, double ExtraWork)
{
    /// <summary>What would most likely help, in a sentence or two; null if little was lost.</summary>
    public string? Remedy { get; init; }

    /// <summary>Null unless several ranks shared LPs.</summary>
    public static TimeAccount? Of(IReadOnlyList<RankSummary> ranks)
    {
        RankSummary[] taking = [.. ranks.Where(rank => rank.Spending is not null)];
        double total = taking.Sum(rank => rank.RunSeconds);
        if (total <= 0) return null;
        double imbalance = taking.Sum(rank => rank.Spending!.ImbalanceSeconds) / total;
        double waiting = Math.Max(0, taking.Sum(rank => rank.WaitSeconds) / total - imbalance);
        double messages = taking.Sum(rank => rank.Spending!.MessageSeconds) / total;
        double extra = taking.Sum(rank => rank.Spending!.ExtraSeconds) / total;
        return new(Math.Max(0, 1 - waiting - messages - imbalance - extra), waiting, messages, imbalance, extra);
    }
}
