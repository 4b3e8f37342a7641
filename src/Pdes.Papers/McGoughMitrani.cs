using static Pdes.Papers.Curves;
using static Pdes.Wording.Numerals;

namespace Pdes.Papers;

static class McGoughMitrani
{
    static readonly (string Example, double ExactLoss)[] Systems = [("atm-8", 8.7046e-5), ("atm-24", 8.4243e-5)];
    static readonly double[] Intervals = [1e4, 1e5, 1e6, 5e6];

    public static IEnumerable<Block> Run(Lab lab) => Losses(lab).Concat(SpeedUps(lab));

    static IEnumerable<Block> Losses(Lab lab)
    {
        string[] Row(string example, double exactLoss)
        {
            Result result = lab.Run(example, "");
            Modeling.Estimate loss = result.Estimate("loss_probability");
            string cells = Count(result.Value("cells"));
            string interval = $"{Number(loss.Low)} to {Number(loss.High)}";
            return [example, cells, "1.2e7", Number(loss.Value), interval, Number(exactLoss), "just under 1e-4"];
        }

        yield return new Grid(
            ["system", "cells", "paper", "loss probability", "95% interval", "exact", "paper"],
            [.. Systems.Select(system => Row(system.Example, system.ExactLoss))]);
        yield return new Prose(
            "The paper gives no source parameters. "
            + "Ours fit what it does give, so the loss is a check against theory rather than against the paper.");
    }

    static IEnumerable<Block> SpeedUps(Lab lab)
    {
        bool IsShown(int ranks) => ranks <= 12 || ranks == lab.Ranks || int.IsPow2(ranks);
        int[] rankCounts = [.. Enumerable.Range(1, lab.Ranks).Where(IsShown)];
        foreach ((string example, _) in Systems)
        {
            Curve[] curves = SpeedUpByInterval(lab, example, rankCounts);
            string[] paper = ["paper", .. rankCounts.Select(ranks => $"near {ranks}")];
            var linear = new Curve("linear", [new(1, 1), new(lab.Ranks, lab.Ranks)]);
            yield return new Grid(
                [$"{example}: T0/Tn on ranks", .. rankCounts.Select(ranks => $"{ranks}")],
                [.. curves.Select(RowOf), paper]);
            yield return new Chart($"Speed-up of {example}", "ranks", "T0 / Tn", [.. curves, linear]);
        }

        yield return new Prose(
            "T0 is our fastest run on one rank. The paper's curves are not in its text, which says that they are "
            + "almost linear up to 12 processors and that B matters little. Here a run takes well under 0.1 s, "
            + "so a small B spends a visible share on placing the sources, and ranks beyond the cores add nothing.");
    }

    static Curve[] SpeedUpByInterval(Lab lab, string example, int[] rankCounts)
    {
        double best = lab.Seconds(example, "", "relaxation", ranks: 1);
        Curve SpeedUp(double interval) => CurveOver(
            $"B = {Number(interval)}",
            rankCounts,
            ranks => best / lab.Seconds(example, $"interval={interval}", "relaxation", ranks));

        return [.. Intervals.Select(SpeedUp)];
    }
}
