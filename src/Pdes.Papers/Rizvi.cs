using Pdes.Engines.LpChannels;

namespace Pdes.Papers;

static class Rizvi
{
    // A tick is a ten-millionth in all these runs.
    const double Tick = 1e-7;
    const string RandomLookahead = "lookahead={dist='uniform',min=0.01,max=1}";

    public static IEnumerable<Block> Run(Lab lab)
    {
        yield return new Prose(
            "Each cell is: measured / the formula LPs x lines x T / L / the paper's table. "
            + "Traffic is light, so nearly all messages are null messages.");
        foreach (Block block in CaseI(lab)) yield return block;
        foreach (Block block in CaseII(lab)) yield return block;
        yield return new Prose(
            "Tables I and II fit the formula with T = 50, so we use that, though the text says 500 s. "
            + "A real event adds an advance of its own. It can also put two LPs out of step, "
            + "so that they take turns and each gains 2L at a time, which halves their count.");

        foreach (Block block in CaseIII(lab)) yield return block;
        foreach (Block block in CaseIV(lab)) yield return block;
        yield return new Prose(
            "The paper draws L from (0, 1), where 1/L has no mean, so only the trend can be compared; we draw it "
            + "from (0.01, 1). Our counts pass the formula and do not level off with more lines as the paper's do: "
            + "a clock advances in the steps of the shortest cycle that feeds it, and every line hears of each step.");

        foreach (Block block in CaseV(lab)) yield return block;
        yield return new Prose(
            "The period is the paper's sqrt(2F), with T = 100, which fits its first column; its other columns fit no "
            + "single T. A period longer than the lookahead deadlocks, and our ranks then meet to skip to the next "
            + "event, so this case has steady traffic. Promises that ride on it make our counts lower.");
    }

    static Block[] CaseI(Lab lab) => Case(
        "Case I, per LP",
        rows: new("lines", [2, 4, 6, 7, 8]),
        columns: new("L", [0.2, 0.4, 0.6, 0.7]),
        count: (lines, lookahead) => PerLp(Traffic(lab, $"lines={lines} lookahead={lookahead}")),
        paper:
        [
            [500, 250, 167, 143],
            [1000, 500, 333, 278],
            [1500, 750, 488, 433],
            [1750, 875, 578, 497],
            [2000, 1000, 662, 572],
        ]);

    static Block[] CaseII(Lab lab) => Case(
        "Case II",
        rows: new("LPs", [2, 4, 6, 8, 10]),
        columns: new("L", [0.2, 0.3, 0.4, 0.6, 0.7]),
        count: (lps, lookahead) => InAll(Traffic(lab, $"lps={lps} lookahead={lookahead}")),
        paper:
        [
            [2000, 1333, 1000, 605, 566],
            [4000, 2667, 1979, 1302, 1140],
            [6000, 3999, 2976, 1800, 1685],
            [8000, 5232, 3992, 2598, 2235],
            [10000, 6633, 4976, 3304, 2825],
        ]);

    static Block[] CaseIII(Lab lab) => Case(
        "Case III, per LP",
        rows: new("lines", [2, 6, 8, 10, 14, 16, 18, 20]),
        columns: Draws(lab),
        count: (lines, draws) => MeanPerLp(lab, $"lines={lines}", (int)draws),
        paper: [[501], [756], [1025], [1280], [1577], [1717], [1797], [1835]]);

    static Block[] CaseIV(Lab lab) => Case(
        "Case IV, per LP",
        rows: new("LPs", [2, 6, 10, 14, 18]),
        columns: Draws(lab),
        count: (lps, draws) => MeanPerLp(lab, $"lps={lps}", (int)draws),
        paper: [[724], [1075], [1280], [1379], [1396]]);

    static Block[] CaseV(Lab lab) => Case(
        "Case V",
        rows: new("LPs", [2, 4, 6, 8, 10]),
        columns: new("period", [0.447, 0.547, 0.63, 0.77, 0.83]),
        count: (lps, period) => InAll(Traffic(lab, $"lps={lps} end=100 gap.mean=0.2", period)),
        paper:
        [
            [1789, 1034, 894, 517, 498],
            [3578, 2080, 1793, 1032, 1077],
            [5366, 3124, 2684, 1577, 1546],
            [7174, 4236, 3568, 2088, 2086],
            [8942, 5188, 4486, 2655, 2568],
        ]);

    static Axis Draws(Lab lab) => new("draws", [lab.Size(5, 100)]);

    static EngineResult Traffic(Lab lab, string keys, double? period = null)
    {
        var protocol = new LpChannelProtocol
        {
            Policy = period is null ? NullPolicy.EveryAdvance : NullPolicy.Frequency,
            Period = (long)(period / Tick ?? 0),
        };
        return lab.Run("lines", $"tick={Tick} {keys}", protocol, ranks: 1).Engine;
    }

    static Nulls InAll(EngineResult run) => new(run.Figures[Figure.NullMessages], run.Lines!.PredictedNullMessages);

    static Nulls PerLp(EngineResult run) =>
        new(run.Lines!.NullMessagesPerLp, run.Lines.PredictedNullMessages / run.Figures[Figure.Lps]);

    static Nulls MeanPerLp(Lab lab, string keys, int draws)
    {
        Nulls Draw(int seed) => PerLp(Traffic(lab, $"{keys} seed={seed} {RandomLookahead}"));
        Nulls[] all = [.. Enumerable.Range(1, draws).Select(Draw)];
        return new(all.Average(run => run.Measured), all.Average(run => run.Formula));
    }

    static Block[] Case(string title, Axis rows, Axis columns, Func<double, double, Nulls> count, int[][] paper)
    {
        Nulls[] CountRow(double row) => [.. columns.Values.Select(column => count(row, column))];
        Nulls[][] counts = [.. rows.Values.Select(CountRow)];
        string[] headings = [.. columns.Values.Select(column => $"{columns.Name} = {column}")];

        string[] Row(double row, int r) =>
            [$"{row}", .. counts[r].Select((cell, c) => $"{cell.Measured:0} / {cell.Formula:0} / {paper[r][c]}")];
        Curve Column(string name, Func<int, double> valueInRow) =>
            new(name, [.. rows.Values.Select((row, r) => new Point(row, valueInRow(r)))]);

        Curve[] ours = [.. headings.Select((heading, c) => Column(heading, r => counts[r][c].Measured))];
        Curve published = Column($"paper, {headings[0]}", r => paper[r][0]) with { IsDashed = true };
        return
        [
            new Grid([$"{title}: {rows.Name}", .. headings], [.. rows.Values.Select(Row)]),
            new Chart(title, rows.Name, "null messages", [.. ours, published]),
        ];
    }

    sealed record Axis(string Name, double[] Values);

    sealed record Nulls(double Measured, double Formula);
}
