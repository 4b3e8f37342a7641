using static Pdes.Wording.Numerals;

namespace Pdes.Papers;

static class McGoughMitrani
{
    static readonly (string Example, double ExactLoss)[] Systems = [("atm-8", 8.7046e-5), ("atm-24", 8.4243e-5)];
    static readonly double[] Intervals = [1e4, 1e5, 1e6, 5e6];

    public static IEnumerable<Block> Run(Lab lab)
    {
        yield return new Grid(["system", "cells", "paper", "loss probability", "95% interval", "exact", "paper"], [.. Systems.Select(system =>
        {
            RunResult result = lab.Run(system.Example, "", new());
            Modeling.Estimate loss = result["loss_probability"];
            return new[] { system.Example, Count(result.Value("cells")), "1.2e7", Number(loss.Value), $"{Number(loss.Low)} to {Number(loss.High)}", Number(system.ExactLoss), "just under 1e-4" };
        })]);
        yield return new Prose("The paper gives no source parameters. Ours fit what it does give, so the loss is a check against theory rather than against the paper.");

        int[] rankCounts = [.. Enumerable.Range(1, lab.Ranks).Where(ranks => ranks <= 12 || ranks == lab.Ranks || int.IsPow2(ranks))];
        foreach ((string example, _) in Systems)
        {
            double best = lab.Seconds(example, "", "relaxation", ranks: 1);
            Curve[] curves = [.. Intervals.Select(interval => new Curve(
                $"B = {Number(interval)}", [.. rankCounts.Select(ranks => new Point(ranks, best / lab.Seconds(example, $"interval={interval}", "relaxation", ranks)))]))];
            yield return new Grid(
                [$"{example}: T0/Tn on ranks", .. rankCounts.Select(ranks => $"{ranks}")],
                [.. curves.Select(curve => (string[])[curve.Name, .. curve.Points.Select(point => $"{point.Y:0.00}")]), ["paper", .. rankCounts.Select(ranks => $"near {ranks}")]]);
            yield return new Chart($"Speed-up of {example}", "ranks", "T0 / Tn", [.. curves, new("linear", [new(1, 1), new(lab.Ranks, lab.Ranks)])]);
        }

        yield return new Prose("T0 is our fastest run on one rank. The paper's curves are not in its text, which says that they are almost linear up to 12 processors "
            + "and that B matters little. Here a run takes well under 0.1 s, so a small B spends a visible share on placing the sources, and ranks beyond the cores add nothing.");
    }
}
