using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>Where the time of a run's ranks went, and how <c>auto</c> changed its mind.</summary>
sealed class RankTimes(Result result, TimeFormat times)
{
    const int MostBars = 40, MostStintsInLine = 4, MostStintsOnPage = 50;

    readonly EngineResult engine = result.Engine;

    public IEnumerable<string> Lines()
    {
        if (engine.Stints.Count > 0)
        {
            IEnumerable<string> first = engine.Stints.Take(MostStintsInLine)
                .Select(stint => $"{stint.Protocol} on {RanksOf(stint)} from {times.Text(stint.From)}");
            int more = engine.Stints.Count - MostStintsInLine;
            yield return $"auto took {string.Join(", then ", first)}{(more > 0 ? $", and {more} more" : "")}";
        }

        if (engine.Account is not { } account)
        {
            if (WithoutLps() is { } idle) yield return idle;
            yield break;
        }

        IEnumerable<string> parts = Parts(account).Select(part => $"{part.Share:0%} {part.Name}");
        yield return $"time of the ranks: {string.Join(", ", parts)}";
        if (account.Remedy is { } remedy) yield return remedy;
    }

    public IEnumerable<Block> ForPage()
    {
        if (engine.Account is { } account)
        {
            (string, double)[] bars = [.. Parts(account).Select(part => (part.Name, 100 * part.Share))];
            yield return Bars.Of("Where the time of the ranks went", "percent", bars)!;
            if (account.Remedy is { } remedy) yield return new Prose(remedy);
        }

        if (engine.Stints.Count > 0)
        {
            string[][] rows = [.. engine.Stints.Take(MostStintsOnPage).Select(RowOf)];
            yield return new Grid(["from", "protocol", "ranks", "seconds", "why auto changed"], rows);
        }

        yield return TimeOfEach([.. engine.PerRank.Take(MostBars)]);
    }

    static (string Name, double Share)[] Parts(TimeAccount account) =>
    [
        ("events", account.Events),
        ("waiting", account.Waiting),
        ("messages", account.Messages),
        ("imbalance", account.Imbalance),
        ("extra work", account.ExtraWork),
    ];

    /// <summary>Null unless a parallel protocol had to keep all LPs together.</summary>
    string? WithoutLps()
    {
        int hosting = engine.PerRank.Count(rank => rank.Figures[Figure.Lps] > 0);
        bool isAlone = hosting == 1 && engine.PerRank.Count > 1 && result.Protocol != Protocols.Sequential.Name;
        return isAlone ? "one rank had all the LPs, and the others had nothing to do" : null;
    }

    static string RanksOf(StintResult stint) => stint.Ranks == 1 ? "1 rank" : $"{stint.Ranks} ranks";

    static Bars TimeOfEach(RankSummary[] ranks)
    {
        double[] waiting = Array.ConvertAll(ranks, rank => rank.WaitSeconds);
        double[] busy = Array.ConvertAll(ranks, rank => Math.Max(0, rank.RunSeconds - rank.WaitSeconds));
        double[] useful = [.. ranks.Zip(busy, (rank, seconds) => seconds * rank.Figures.Efficiency)];
        double[] undone = [.. busy.Zip(useful, (all, kept) => all - kept)];
        string[] labels = [.. ranks.Select((_, index) => $"rank {index}")];
        Stack[] stacks = [new("working", useful), new("on work that was undone", undone), new("waiting", waiting)];
        return new("Where each rank's time went", "seconds", labels, stacks);
    }

    string[] RowOf(StintResult stint) =>
        [times.Text(stint.From), stint.Protocol, $"{stint.Ranks}", $"{stint.Seconds:0.000}", stint.Reason ?? ""];
}
