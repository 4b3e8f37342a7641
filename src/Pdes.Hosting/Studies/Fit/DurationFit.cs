using Pdes.Fitting;
using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>Ranks our distributions for a column.</summary>
sealed class DurationFit
{
    const int FewestValues = 10, FewValues = 100, FewestEdges = 4, LawsDrawn = 3;

    // Merits this close do not tell two laws apart.
    const double CloseMerit = 3;

    readonly DataSource source;
    readonly double[] column;
    readonly Tallied values;
    readonly FittedLaw[] ranking;

    /// <exception cref="BadInputException">There are too few values.</exception>
    public DurationFit(DataSource source)
    {
        this.source = source;
        column = source.Column();
        if (source.TakeUnitOfHeader()) column = source.Column();
        if (column.Length < FewestValues)
            throw new BadInputException(
                $"A fit needs at least {FewestValues} values, and '{source.File}' has {column.Length}.");
        values = new(column);
        ranking = values.Edges.Length < FewestEdges ? [] : [.. Fits().OrderByDescending(fit => fit.Merit)];
    }

    bool IsConstant => values.Least == values.Greatest;

    public FitResult Result()
    {
        FittedLaw? good = Array.Find(ranking, fit => fit.Flaw is null);
        TableNode best = IsConstant
            ? TomlText.Table(("dist", new TextNode("constant")), ("value", new NumberNode(values.Least)))
            : good?.Law.Table ?? TomlText.Table([("dist", new TextNode("empirical")), .. source.Keys]);
        return new(
            FitKind.Duration, best, $"service = {TomlText.Of(best)}", GoodEnough: IsConstant || good is not null,
            Verdict(good), [.. source.Summary.Notes, .. Notes(good)], [InputResult.Of(source.Summary)], [.. Details()])
        {
            Ranking = [.. ranking.Select(fit => new RankedLaw(fit.Law.Table, fit.Distance, fit.Flaw is null))],
        };
    }

    IEnumerable<FittedLaw> Fits()
    {
        foreach (LawFamily family in Families.For(values))
        {
            var fit = FittedLaw.Of(family, values);

            // With a shift of 0, it is the plain one again.
            if (fit.Law.Keys.Length == family.Parameters) yield return fit;
            if (fit.Law is not { Name: "gamma", Keys: [_, (_, var cv)] }) continue;

            // Whole phases are less of a choice than any shape, unless they are many.
            if (Math.Round(1 / (cv * cv)) is >= 2 and <= 20 and var phases)
                yield return new(Families.Erlang(values.Mean, (int)phases), parameters: 1.7, values);
        }
    }

    string Verdict(FittedLaw? good)
    {
        if (IsConstant) return "All values are the same.";
        if (good is not null) return $"The {good.Law.Name} distribution fits best, and well enough.";
        const string Remedy = "Draw from the values themselves.";
        return ranking is [var closest, ..]
            ? $"No distribution is good enough. The closest is the {closest.Law.Name}, but {closest.Flaw}. {Remedy}"
            : $"No distribution is good enough for so few different values. {Remedy}";
    }

    IEnumerable<string> Notes(FittedLaw? good)
    {
        if (source.Summary.IsInSeconds) yield return "The times are in seconds.";
        if (values.Count < FewValues)
            yield return $"With only {values.Count} values, many shapes fit, and the tail is a guess.";
        bool IsAlike(FittedLaw fit) =>
            fit.Flaw is null && fit.Law.Name != good!.Law.Name && fit.Merit > good.Merit - CloseMerit;
        string[] alike = [.. ranking.Where(IsAlike).Select(fit => fit.Law.Name).Distinct()];
        if (alike is not []) yield return $"These values cannot tell it from: {string.Join(", ", alike)}.";
        if (Dependence.Find(column) is null) yield break;
        yield return "The rows depend on each other, or follow the time of day, and independent draws lose that. "
            + "If they come from a log with times, fit that with --as traffic or --as rates.";
    }

    IEnumerable<Block> Details()
    {
        if (ranking is []) yield break;
        string[] RowOf(FittedLaw fit) =>
            [TomlText.Of(fit.Law.Table), $"{100 * fit.Distance:0.0}%", fit.Flaw is { } flaw ? $"no: {flaw}" : "yes"];
        yield return new Grid(["distribution", "distance", "good enough"], [.. ranking.Select(RowOf)]);
        bool isWide = values.Greatest > 30 * values.Mean;
        yield return ChartOf("The fit", "share of the values below", share => share) with { LogX = isWide };
        yield return ChartOf("Its tail", "share of the values above", share => 1 - share) with { LogY = true };
    }

    Chart ChartOf(string title, string measure, Func<double, double> ofShare)
    {
        // The curve of a law that has no such tail would stretch the axis.
        bool IsShown(Point point) => point.Y > 0.01 / values.Count;
        Curve Along(string name, Func<int, double> shareAt) =>
            new(name, [.. values.Edges.Select((edge, at) => new Point(edge, ofShare(shareAt(at)))).Where(IsShown)]);
        IEnumerable<Curve> laws = ranking.Take(LawsDrawn)
            .Select(fit => Along(fit.Law.Name, at => fit.Law.ShareBelow(values.Edges[at])) with { IsDashed = true });
        string axis = source.Summary.IsInSeconds ? "seconds" : "value";
        return new(title, axis, measure, [Along("the column", at => (double)values.Below[at] / values.Count), .. laws]);
    }
}
