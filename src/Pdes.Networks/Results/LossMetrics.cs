using Pdes.Networks.RareLosses;

namespace Pdes.Networks.Results;

/// <summary>The losses, from plain paths or from splitting, and how far to trust them.</summary>
sealed class LossMetrics(Report report, Network network, LossSearch? search)
{
    // The bound on a port's losses is often a hundred times too high, and seldom less than ten.
    const double HarmlessBoundOverLoss = 0.5;
    const int MostNotes = 5;

    readonly Books books = network.Books;

    bool MayLose => Array.Exists(network.Topology.AllRules, rules => rules.MayDrop) || HasPolicers;

    bool HasPolicers => Array.Exists(network.Workload.StreamGroups, group => group.Police is not null);

    /// <summary>
    /// Whether ports that splitting has left out may lose a share that matters, and too rarely to be seen.
    /// </summary>
    bool MissesPorts => report.IsSplit && IsRareElsewhere
        && search!.LeftOut.Sum(port => port.LossBound) * report.Elapsed.Total
            > HarmlessBoundOverLoss * LostOf(books.All).Total;

    bool MissesPolicers =>
        report.IsSplit && HasPolicers && report[books.All.Policed].IsRare && report[books.All.Lost].IsRare;

    bool IsRareElsewhere => Sum(parts => report[parts.Elsewhere], books.All).IsRare;

    public Estimate ProbabilityOf(Account account)
    {
        Batches lost = LostOf(account);
        Estimate loss = lost.Per(report[account.Packets]).Within(0, 1);
        if (!MayLose && lost.Total == 0) return new(loss.Value);
        bool isDoubtful = HasTooFew(account) || MissesPorts || MissesPolicers;
        return isDoubtful ? loss.Distrusted() : loss.ClaimingOnlyWhatFits(account, report);
    }

    /// <summary>What splitting has found at a port; null if it did not look there.</summary>
    public double? SplitLossesAt(int port) =>
        report.IsSplit && Array.IndexOf(books.SoughtPorts, port) is >= 0 and var slot
        ? Sum(parts => report[parts.AtSought[slot]], books.All).Total
        : null;

    public void AddNotes()
    {
        Account[] concerned = HasTooFew(books.All) ? [books.All] : [.. books.Named.Where(HasTooFew).Take(MostNotes)];
        foreach (Account account in concerned) NoteFewLosses(account);
        if (MissesPorts)
        {
            string first = network.Topology.NameOfPort(search!.LeftOut[0].Port);
            report.Note($"Splitting has sought the losses at {search.Events.Count} ports, but "
                + $"{search.LeftOut.Length:N0} more, such as {first}, may lose enough to matter. So the loss "
                + "may be higher than shown. Give a 'buffer' only to the links that you ask about.");
        }

        if (MissesPolicers)
            report.Note("Splitting does not seek policers' drops, and too few were seen. So the loss may be higher.");
    }

    bool HasTooFew(Account account)
    {
        Batches lost = LostOf(account);
        bool isExact = (account.IsFinite && !report.IsRepeated) || (!MayLose && lost.Total == 0);
        return !isExact && lost.IsRare && report[account.Packets].Total > 0;
    }

    Batches LostOf(Account account) =>
        report.IsSplit ? Sum(parts => parts.SumIn(report), account) : report[account.Lost];

    Batches Sum(Func<LossParts, Batches> part, Account account) => account.Groups
        .Select(group => books.LossesByGroup[group.Index]).Distinct().Select(part).Aggregate((sum, next) => sum + next);

    void NoteFewLosses(Account account)
    {
        Batches lost = LostOf(account);
        string whose = account == books.All ? "" : $" of {account.Groups[0].Name}";
        if (lost.Total == 0)
        {
            report.Note($"None of the {report[account.Packets].Total:N0} packets{whose} was lost. "
                + "Losses come in clumps, so this gives no bound on the loss probability. "
                + $"For one, {report.RemedyForRareEvents}.");
        }
        else if (network.Failures.IsEmpty)
        {
            report.Note($"The losses{whose} fell in only {lost.NonZero} of {lost.Count} batches, "
                + $"which is too few to trust the interval. For more, {report.RemedyForRareEvents}.");
        }
        else
        {
            report.Note($"The losses{whose} fell in only {lost.NonZero} of {lost.Count} batches, "
                + "as those of a failure do. Their count is exact for this run. For an interval, use --repeat.");
        }
    }
}
