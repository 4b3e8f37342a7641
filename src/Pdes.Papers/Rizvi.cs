using Pdes.Engines.LpChannels;

namespace Pdes.Papers;

static class Rizvi
{
    // A tick is a ten-millionth in all these runs.
    const double Tick = 1e-7;
    const string RandomLookahead = "lookahead={dist='uniform',min=0.01,max=1}";

    public static IEnumerable<Block> Run(Lab lab)
    {
        yield return new Prose("Each cell is: measured / the formula LPs x lines x T / L / the paper's table. Traffic is light, so nearly all messages are null messages.");
        double[] caseI = [0.2, 0.4, 0.6, 0.7], caseII = [0.2, 0.3, 0.4, 0.6, 0.7], periods = [0.447, 0.547, 0.63, 0.77, 0.83];
        foreach (Block block in Case("Case I, per LP", "lines", [2, 4, 6, 7, 8], "L", caseI, (lines, lookahead) => PerLp(Count(lab, $"lines={lines} lookahead={lookahead}")),
            [[500, 250, 167, 143], [1000, 500, 333, 278], [1500, 750, 488, 433], [1750, 875, 578, 497], [2000, 1000, 662, 572]])) yield return block;
        foreach (Block block in Case("Case II", "LPs", [2, 4, 6, 8, 10], "L", caseII, (lps, lookahead) => InAll(Count(lab, $"lps={lps} lookahead={lookahead}")),
            [[2000, 1333, 1000, 605, 566], [4000, 2667, 1979, 1302, 1140], [6000, 3999, 2976, 1800, 1685], [8000, 5232, 3992, 2598, 2235], [10000, 6633, 4976, 3304, 2825]])) yield return block;
        yield return new Prose("Tables I and II fit the formula with T = 50, so we use that, though the text says 500 s. "
            + "A real event adds an advance of its own. It can also put two LPs out of step, so that they take turns and each gains 2L at a time, which halves their count.");

        double[] draws = [lab.Size(5, 100)];
        foreach (Block block in Case("Case III, per LP", "lines", [2, 6, 8, 10, 14, 16, 18, 20], "draws", draws, (lines, runs) => Mean(runs, $"lines={lines}"),
            [[501], [756], [1025], [1280], [1577], [1717], [1797], [1835]])) yield return block;
        foreach (Block block in Case("Case IV, per LP", "LPs", [2, 6, 10, 14, 18], "draws", draws, (lps, runs) => Mean(runs, $"lps={lps}"),
            [[724], [1075], [1280], [1379], [1396]])) yield return block;
        yield return new Prose("The paper draws L from (0, 1), where 1/L has no mean, so only the trend can be compared; we draw it from (0.01, 1). Our counts pass the formula "
            + "and do not level off with more lines as the paper's do: a clock advances in the steps of the shortest cycle that feeds it, and every line hears of each step.");

        foreach (Block block in Case("Case V", "LPs", [2, 4, 6, 8, 10], "period", periods, (lps, period) => InAll(Count(lab, $"lps={lps} end=100 gap.mean=0.2", period)),
            [[1789, 1034, 894, 517, 498], [3578, 2080, 1793, 1032, 1077], [5366, 3124, 2684, 1577, 1546], [7174, 4236, 3568, 2088, 2086], [8942, 5188, 4486, 2655, 2568]])) yield return block;
        yield return new Prose("The period is the paper's sqrt(2F), with T = 100, which fits its first column; its other columns fit no single T. A period longer than the "
            + "lookahead deadlocks, and our ranks then meet to skip to the next event, so this case has steady traffic. Promises that ride on it make our counts lower.");

        (double, double) Mean(double runs, string keys)
        {
            (double Measured, double Formula)[] all = [.. Enumerable.Range(1, (int)runs).Select(seed => PerLp(Count(lab, $"{keys} seed={seed} {RandomLookahead}")))];
            return (all.Average(run => run.Measured), all.Average(run => run.Formula));
        }
    }

    static LpChannelTraffic Count(Lab lab, string keys, double? period = null) => (LpChannelTraffic)lab.Run(
        "lines", $"tick={Tick} {keys}",
        new(new LpChannelProtocol { Policy = period is null ? NullPolicy.EveryAdvance : NullPolicy.Frequency, Period = (long)(period / Tick ?? 0) }), ranks: 1).Findings!;

    static (double, double) InAll(LpChannelTraffic traffic) => (traffic.Nulls, traffic.Predicted);

    static (double, double) PerLp(LpChannelTraffic traffic) => ((double)traffic.Nulls / traffic.ProcessCount, traffic.Predicted / traffic.ProcessCount);

    static Block[] Case(string title, string rowName, int[] rows, string columnName, double[] columns, Func<int, double, (double Measured, double Formula)> count, int[][] paper)
    {
        (double Measured, double Formula)[][] counts = [.. rows.Select(row => columns.Select(column => count(row, column)).ToArray())];
        return
        [
            new Grid(
                [$"{title}: {rowName}", .. columns.Select(column => $"{columnName} = {column}")],
                [.. rows.Select((row, r) => (string[])[$"{row}", .. counts[r].Select((cell, c) => $"{cell.Measured:0} / {cell.Formula:0} / {paper[r][c]}")])]),
            new Chart(title, rowName, "null messages",
            [
                .. columns.Select((column, c) => new Curve($"{columnName} = {column}", [.. rows.Select((row, r) => new Point(row, counts[r][c].Measured))])),
                new($"paper, {columnName} = {columns[0]}", [.. rows.Select((row, r) => new Point(row, paper[r][0]))]),
            ]),
        ];
    }
}
